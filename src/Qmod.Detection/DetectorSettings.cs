namespace Qmod.Detection;

/// <summary>Which of the paper's stopping rules raises the alarm.</summary>
public enum DetectionMode
{
    /// <summary>Algorithm 3: F proposes one change time, and Λ at that time decides.</summary>
    Fast,

    /// <summary>Algorithm 2: Λ at whichever change time makes it highest.</summary>
    Exhaustive,

    /// <summary>The paper's baseline: F itself is thresholded.</summary>
    Baseline,

    /// <summary>Algorithm 3 on the paper's two-region residual alone, with nothing fitted.</summary>
    Paper,
}

/// <summary>What a user can choose about detection.</summary>
public sealed record DetectorSettings
{
    public const int MinimumWorkingWidth = 64;
    public const int MaximumWorkingWidth = 1280;
    public const int MaximumZones = 32;
    public const int MaximumThreads = 16;

    /// <summary>Frames are scaled to this width. Wider sees smaller objects; the cost grows with the pixel count.</summary>
    public int WorkingWidth { get; init; } = 320;

    public DetectionMode Mode { get; init; } = DetectionMode.Fast;

    /// <summary>
    /// Divides the mode's default threshold. Higher alarms sooner, and more often falsely.
    /// Zero never alarms, which leaves the statistics to be read.
    /// </summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>The smallest object that raises an alarm, as a share of the frame.</summary>
    public double MinimumObjectSize { get; init; } = 0.001;

    /// <summary>An event ends once its object has been still or out of view for this long.</summary>
    public TimeSpan EndAfter { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>An event is ended at this age, so that something like a spider's web cannot hold it open.</summary>
    public TimeSpan MaximumEventLength { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Named areas. They label objects and do not limit where objects are looked for.</summary>
    public IReadOnlyList<Zone> Zones { get; init; } = [];

    /// <summary>Motion here is no evidence.</summary>
    public IReadOnlyList<Polygon> IgnoreAreas { get; init; } = [];

    public IgnoreMask? IgnoreMask { get; init; }

    /// <summary>Threads that share a frame's work. Results do not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The paper's b: the value that <see cref="FrameStatistics.Decision"/> must reach.</summary>
    public double Threshold => DefaultThreshold(Mode) / Sensitivity;

    public static double DefaultThreshold(DetectionMode mode) => mode == DetectionMode.Baseline ? 10 : 30;
}
