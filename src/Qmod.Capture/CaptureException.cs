namespace Qmod.Capture;

/// <summary>A source cannot give frames. The message is one line for the user, with the cause and the remedy.</summary>
public sealed class CaptureException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The USB bus has no room for the mode that was asked for.</summary>
    internal bool LacksBandwidth { get; init; }
}
