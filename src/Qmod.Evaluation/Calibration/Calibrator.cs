using Qmod.Capture;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>Watches footage that has no objects, with alarms off, and notes how high the statistic goes.</summary>
public sealed class Calibrator(DetectorSettings settings)
{
    public PeakLog Log { get; } = new();

    public long Frames { get; private set; }

    /// <summary>
    /// Whether the camera was ever covered or frozen. Such frames are left out, for they would flatter the result.
    /// </summary>
    public bool SawBlindCamera { get; private set; }

    /// <summary>Reads until the source ends, <paramref name="limit"/> has passed, or cancellation.</summary>
    public void Watch(IFrameSource source, string name, TimeSpan limit, Action<TimeSpan> progress, CancellationToken cancellation)
    {
        if (!source.TryRead(out FrameView frame, out TimeSpan start, cancellation))
            return;
        using Detector detector = new(frame.Width, frame.Height, settings with { Sensitivity = 0 });
        Log.Begin(name);
        TimeSpan time = start;
        bool blind = false;
        do
        {
            foreach (DetectorEvent happening in detector.Process(frame, time))
                blind = happening.Kind is DetectorEventKind.CameraCovered or DetectorEventKind.CameraFrozen;
            SawBlindCamera |= blind;
            if (!blind)
                Log.Add(detector.Statistics.Decision, time);
            Frames++;
            progress(time - start);
        }
        while (time - start < limit && source.TryRead(out frame, out time, cancellation));
    }
}
