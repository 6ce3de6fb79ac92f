namespace Qmod.Storage;

/// <summary>Another process is using the storage directory.</summary>
public sealed class StorageInUseException(string directory)
    : IOException($"Another qmod is already using {directory}. Stop it, or give this one its own storage.directory.");

/// <summary>The limits leave no room. The message gives the remedy.</summary>
public sealed class NoRoomException(string message) : IOException(message);

/// <summary>A visit cannot be deleted now. The message gives the remedy.</summary>
public sealed class VisitInUseException(string message) : IOException(message);
