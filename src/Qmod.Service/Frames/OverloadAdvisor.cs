using Qmod.Detection;

namespace Qmod.Service;

/// <summary>Says once for each working width, with the setting to change, that many frames are passed over.</summary>
internal sealed class OverloadAdvisor(ServiceLog log, TimeProvider clock)
{
    private const int FewestFrames = 20;
    private const double TolerableLoss = 0.2;

    /// <summary>A detector that waits for more of its time than this loses frames only because they come in bursts.</summary>
    private const double MostIdleShare = 0.2;

    private static readonly TimeSpan ShortestWindow = TimeSpan.FromSeconds(5);

    private readonly QuietLog advice = new(log.Warning, clock);
    private (TimeSpan Time, long Watched, long Overtaken, TimeSpan Idle)? start;
    private int advisedWidth;

    public void Check(TimeSpan now, long watched, long overtaken, TimeSpan idle, DetectorSettings settings)
    {
        if (start is not { Watched: > 0 } from)
        {
            start = (now, watched, overtaken, idle);
            return;
        }

        double seconds = (now - from.Time).TotalSeconds;
        double kept = watched - from.Watched, offered = kept + overtaken - from.Overtaken;
        if (seconds < ShortestWindow.TotalSeconds || offered < FewestFrames)
            return;
        start = (now, watched, overtaken, idle);
        if (kept >= (1 - TolerableLoss) * offered || (idle - from.Idle).TotalSeconds > MostIdleShare * seconds)
            return;
        if (advisedWidth != settings.WorkingWidth)
            advice.End();
        advisedWidth = settings.WorkingWidth;

        // The cost grows with the pixel count, and so with the square of the width.
        int width =
            Math.Max(DetectorSettings.MinimumWorkingWidth, (int)(settings.WorkingWidth * Math.Sqrt(kept / offered)) / 16 * 16);
        string remedy = width < settings.WorkingWidth
            ? $"Lower detection.working_width from {settings.WorkingWidth} to {width}, or lower camera.fps."
            : "Lower camera.fps.";
        advice.Start(
            $"This board cannot keep up: it watches {kept / seconds:0.#} of {offered / seconds:0.#} frames a second. {remedy}");
    }
}
