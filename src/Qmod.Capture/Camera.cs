using System.Diagnostics;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A live source. Its frames' times are on the clock of <see cref="Now"/>, and always advance.</summary>
/// <remarks>
/// <see cref="TryRead"/> returns false only on cancellation. Any fault, a stall included, is a
/// <see cref="CaptureException"/>. After either, the camera must be disposed of and opened again. Its frames keep one size.
/// </remarks>
public abstract class Camera : IFrameSource
{
    /// <summary>The monotonic clock that <see cref="Stopwatch"/> and V4L2 share.</summary>
    public static TimeSpan Now => Stopwatch.GetElapsedTime(0);

    /// <summary>The source that was opened, without passwords.</summary>
    public abstract string Name { get; }

    /// <summary>What it sends, such as "YUYV 640x480 at 30 fps". A stream's is known from its first frame.</summary>
    public abstract string Mode { get; }

    /// <summary>The share of the sensor's area that is in view, where that is known. It is from the first frame.</summary>
    public virtual double? SensorShare => null;

    /// <summary>Frames that came damaged and were left out.</summary>
    public long BrokenFrames { get; protected set; }

    /// <summary>Frames that the driver lost, or that a newer one overtook.</summary>
    public long DroppedFrames { get; protected set; }

    /// <summary>Set at start-up by the FlashCap project, which this one cannot refer to.</summary>
    public static Func<string, CameraSettings, Camera>? OpenWithFlashCap { get; set; }

    /// <summary>Makes one attempt to open a camera. It does not wait for a frame.</summary>
    /// <exception cref="CaptureException">It is absent, busy, forbidden or unusable.</exception>
    public static Camera Open(CameraSettings settings)
    {
        if (settings.BackendProblem is { } missing)
            throw new CaptureException($"{missing}.");
        string source = settings.Source;
        if (SourceAddress.Parse(source).Kind == SourceKind.Auto)
            source = AutoSource.Choose(CameraSurvey.ListNodes(), settings.Memory);

        if ((settings with { Source = source }).MisplacedSetting is var (key, problem))
            throw new CaptureException($"{Redaction.Of(source)}: camera.{key} {problem}.");
        if (CsiCamera.StackFor(source, new CsiPrograms()) is { } stack)
            return new CsiCamera(source, stack, settings);
        return SourceAddress.Parse(source).Kind switch
        {
            SourceKind.Network => new NetworkCamera(settings),
            SourceKind.Path when V4l2Shim.IsCharacterDevice(source) == 0 => new PlaybackCamera(settings),
            SourceKind.Path when settings.Backend == CameraBackend.FlashCap =>
                UsbBudget.Open(settings, affordable => OpenWithFlashCap!(source, affordable)),
            SourceKind.Path => UsbBudget.Open(settings, affordable => new V4l2Camera(source, affordable)),
            _ => throw new CaptureException($"{settings.SourceProblem}."),
        };
    }

    public abstract bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation);

    public abstract void Dispose();
}
