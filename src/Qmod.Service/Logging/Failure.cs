using Qmod.Capture;

namespace Qmod.Service;

/// <summary>A failure whose message gives users the cause and the remedy.</summary>
public abstract class ExplainedException(string message, Exception? cause = null) : Exception(message, cause);

public static class Failure
{
    /// <summary>Any exception in words for users.</summary>
    public static string Describe(Exception exception) => exception switch
    {
        ExplainedException or CaptureException or IOException or InvalidDataException or UnauthorizedAccessException =>
            exception.Message,
        OperationCanceledException => "Interrupted.",
        OutOfMemoryException => "Out of memory. Use smaller frames or a smaller detection.working_width.",
        _ => $"Internal error ({exception.GetType().Name}): {exception.Message} Set QMOD_DEBUG=1 for details to report.",
    };
}
