using System.Diagnostics;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A live source. Its frames' times are on the clock of <see cref="Now"/>.</summary>
/// <remarks>
/// <see cref="TryRead"/> returns false only on cancellation. Any fault, a stall included, is a
/// <see cref="CaptureException"/>, after which the camera must be disposed of and opened again. Its frames keep one size.
/// </remarks>
public abstract class Camera : IFrameSource
{
    /// <summary>The monotonic clock that <see cref="Stopwatch"/> and V4L2 share.</summary>
    public static TimeSpan Now => Stopwatch.GetElapsedTime(0);

    /// <summary>The source that was opened, without passwords.</summary>
    public abstract string Name { get; }

    /// <summary>What it sends, such as "YUYV 640x480 at 30 fps". A stream's is known from its first frame.</summary>
    public abstract string Mode { get; }

    /// <summary>Frames that came damaged and were left out.</summary>
    public long BrokenFrames { get; protected set; }

    /// <summary>Frames that the driver lost, or that a newer one overtook.</summary>
    public long DroppedFrames { get; protected set; }

    /// <summary>Makes one attempt to open a camera.</summary>
    /// <exception cref="CaptureException">It is absent, busy, forbidden or unusable.</exception>
    public static Camera Open(CameraSettings settings) =>
        throw new CaptureException($"{settings.DisplayName}: this build has no camera drivers.");

    public abstract bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation);

    public abstract void Dispose();
}
