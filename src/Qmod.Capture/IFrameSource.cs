using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Frames in order, from a recording, a camera or a generator.</summary>
public interface IFrameSource : IDisposable
{
    /// <summary>Waits for the next frame, which stays valid until the next call.</summary>
    /// <param name="time">When it was captured: from a recording's start, or on a camera's monotonic clock.</param>
    /// <returns>False at the end of a recording, or once <paramref name="cancellation"/> is signalled.</returns>
    /// <exception cref="CaptureException">The source is broken or gone.</exception>
    bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation);
}
