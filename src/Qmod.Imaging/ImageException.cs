namespace Qmod.Imaging;

/// <summary>A picture cannot be read. The message is one line for the user, and names the file.</summary>
public sealed class ImageException(string message, Exception? cause = null) : IOException(message, cause);
