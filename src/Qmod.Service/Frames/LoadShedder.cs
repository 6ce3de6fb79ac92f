using Qmod.Detection;

namespace Qmod.Service;

/// <summary>Totals since the service started.</summary>
/// <param name="Overtaken">Frames that a newer one replaced before the detector was free.</param>
/// <param name="Idle">For how long the detector has waited for frames.</param>
internal readonly record struct LoadSample(TimeSpan Time, long Watched, long Overtaken, TimeSpan Idle);

/// <summary>Gives up work when the board cannot keep up, and takes it on again when it can.</summary>
/// <remarks>
/// Frames are passed over first, which needs no decision. Then the later masks go, and last the working width, since a detector
/// of another width has to learn the scenery anew.
/// </remarks>
internal sealed class LoadShedder(ServiceLog log, TimeProvider clock)
{
    private const int FewestFrames = 20;
    private const double TolerableLoss = 0.2;

    /// <summary>A detector that waits for more of its time than this loses frames only because they come in bursts.</summary>
    private const double MostIdleShare = 0.2;

    /// <summary>Below this many frames a second, delay costs more than a coarser picture does.</summary>
    private const double LeastRate = 10;

    /// <summary>A width must promise this multiple of the least rate.</summary>
    private const double Headroom = 1.5;

    private static readonly TimeSpan ShortestWindow = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstWait = TimeSpan.FromMinutes(1), LongestWait = TimeSpan.FromHours(1);

    private readonly QuietLog losing = new(log.Warning, clock), narrowing = new(log.Warning, clock);
    private LoadSample? start;
    private TimeSpan wait = FirstWait, behindAt, crampedAt;
    private TimeSpan? restoredAt;
    private int configuredWidth;
    private volatile int narrowedWidth;
    private volatile bool isBehind;

    public bool SkipsLaterMasks => isBehind;

    /// <summary>The working width to use in place of the configured one, if any.</summary>
    public int? Width => narrowedWidth > 0 ? narrowedWidth : null;

    /// <param name="widthInUse">It follows <see cref="Width"/> only while no object is in view.</param>
    public void Check(LoadSample now, ServiceConfiguration configuration, int widthInUse)
    {
        if (configuredWidth != configuration.Detection.WorkingWidth || (!configuration.ShedsLoad && SkipsLaterMasks))
            StartAfresh(configuration.Detection.WorkingWidth);
        if (start is not { Watched: > 0 } from)
        {
            start = now;
            return;
        }

        double seconds = (now.Time - from.Time).TotalSeconds;
        double kept = now.Watched - from.Watched, offered = kept + now.Overtaken - from.Overtaken;
        if (seconds < ShortestWindow.TotalSeconds || offered < FewestFrames)
            return;
        start = now;
        double busy = Math.Max(1e-3, seconds - (now.Idle - from.Idle).TotalSeconds);
        Load load = new(kept / seconds, offered / seconds, kept / busy, widthInUse);
        bool falls = kept < (1 - TolerableLoss) * offered && busy >= (1 - MostIdleShare) * seconds;
        if (falls)
            FallBehind(load, configuration.ShedsLoad);
        behindAt = falls ? now.Time : behindAt;
        if (falls && configuration.ShedsLoad && load.Watched < load.Least && widthInUse == (Width ?? configuredWidth))
            Narrow(load, now.Time);
        Recover(load, now.Time);
    }

    private void StartAfresh(int width)
    {
        (configuredWidth, narrowedWidth, isBehind, start, wait, restoredAt) = (width, 0, false, null, FirstWait, null);
        losing.End();
        narrowing.End();
    }

    private void FallBehind(Load load, bool sheds)
    {
        isBehind = sheds;
        int width = Math.Max(DetectorSettings.MinimumWorkingWidth, load.WidthFor(load.Offered));
        string remedy = width < configuredWidth
            ? $"Lower detection.working_width from {configuredWidth} to {width}, or lower camera.fps."
            : "Lower camera.fps.";
        losing.Start($"This board cannot keep up: it watches {load.Watched:0.#} of {load.Offered:0.#} frames a second. {remedy}"
            + (sheds ? " Until it can, events get no later masks." : ""));
    }

    private void Narrow(Load load, TimeSpan now)
    {
        int narrowest = Math.Max(DetectorSettings.MinimumWorkingWidth, configuredWidth / 2);
        int width = Math.Max(narrowest, load.WidthFor(Headroom * load.Least));
        if (width >= load.Width)
            return;

        // A calm scene, or a limit on bursts of work, makes a board look faster than it is. Each relapse makes it wait longer.
        if (Width is null)
            wait = now - restoredAt < LongestWait ? TimeSpan.FromTicks(Math.Min(4 * wait.Ticks, LongestWait.Ticks)) : FirstWait;
        (narrowedWidth, crampedAt) = (width, now);
        narrowing.Start($"Too few frames are watched, so the working width goes from {configuredWidth} to {width} for now. "
            + "Small objects may be missed. detection.shed_load = false prevents this.");
    }

    private void Recover(Load load, TimeSpan now)
    {
        if (Width is not null && load.CapacityAt(configuredWidth) < Headroom * load.Least)
            crampedAt = now;
        if (Width is not null && now - crampedAt >= wait)
        {
            (narrowedWidth, restoredAt, behindAt) = (0, now, now);
            if (narrowing.End())
                log.Info($"The working width goes back to {configuredWidth}.");
        }

        if (Width is not null || now - behindAt < FirstWait)
            return;
        isBehind = false;
        if (losing.End())
            log.Info("This board keeps up again.");
    }

    /// <summary>In frames a second. The cost grows with the pixel count, and so with the square of the width.</summary>
    /// <param name="Capacity">What the detector would watch if it never had to wait.</param>
    private readonly record struct Load(double Watched, double Offered, double Capacity, int Width)
    {
        public double Least => Math.Min(LeastRate, Offered / 2);

        public double CapacityAt(int width) => Capacity * Width * Width / ((double)width * width);

        public int WidthFor(double rate) => (int)(Width * Math.Sqrt(Watched / rate)) / 16 * 16;
    }
}
