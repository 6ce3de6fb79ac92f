using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>The arguments are wrong: exit status 2. The message gives the cause and the remedy.</summary>
internal sealed class UsageException(string message) : ExplainedException(message);

/// <summary>The command could not do its work: exit status 1. The message gives the cause and the remedy.</summary>
internal sealed class CommandFailedException(string message, Exception? cause = null) : ExplainedException(message, cause);
