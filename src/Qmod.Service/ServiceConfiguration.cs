using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Everything that a configuration file says. A new instance holds the defaults.</summary>
public sealed record ServiceConfiguration
{
    /// <summary>The name of a board's first camera, and of any that is run by hand.</summary>
    public const string MainCamera = "main";

    /// <summary>The file that this came from, if any.</summary>
    public string? File { get; init; }

    /// <summary>Tells the cameras of one board apart.</summary>
    public string CameraName { get; init; } = MainCamera;

    public CameraSettings Camera { get; init; } = new();

    public DetectorSettings Detection { get; init; } = new();

    /// <summary>Whether the file leaves <see cref="DetectorSettings.Threads"/> to the service.</summary>
    public bool ChoosesThreads { get; init; } = true;

    public bool ShedsLoad { get; init; } = true;

    /// <summary>Where <see cref="DetectorSettings.IgnoreMask"/> was read from.</summary>
    public string? IgnoreMaskFile { get; init; }

    public StorageSettings Storage { get; init; } = new();

    /// <summary>What the store keeps.</summary>
    public VisitFilter StorageFilter { get; init; } = VisitFilter.Everything;

    /// <summary>Null while it is switched off.</summary>
    public CopySettings? Copy { get; init; }

    public VisitSettings Visits { get; init; } = new();

    public IReadOnlyList<OutputSettings> Outputs { get; init; } = [];

    /// <summary>An output that has none answers everything.</summary>
    public IReadOnlyList<OutputRule> OutputRules { get; init; } = [];

    public IReadOnlyList<SensorSettings> Sensors { get; init; } = [];

    /// <summary>Null while it is switched off.</summary>
    public VideoSettings? Video { get; init; } = new();

    public ArmSettings Arm { get; init; } = new();

    /// <summary>Null for the system's.</summary>
    public TimeZoneInfo? NamedTimeZone { get; init; }

    /// <summary>Of schedules, alerts, lists and the page.</summary>
    public TimeZoneInfo TimeZone => NamedTimeZone ?? TimeZoneInfo.Local;

    /// <summary>The control socket's path; null for the usual place.</summary>
    public string? Socket { get; init; }

    public IReadOnlyList<IListenerSettings> Listeners { get; init; } = [];

    internal bool HasHours => Arm.Hours is not null || OutputRules.Select(rule => rule.Filter)
        .Concat(Listeners.Select(listener => listener.Filter)).Append(StorageFilter).Any(filter => filter.Hours is not null);

    /// <summary>Things that are allowed but may not be what was meant.</summary>
    public IReadOnlyList<ConfigurationProblem> Warnings { get; init; } = [];
}

public enum ArmAtStart
{
    /// <summary>As it was left; armed the first time.</summary>
    Last,
    Armed,
    Disarmed,
}

public sealed record ArmSettings(ArmAtStart AtStart = ArmAtStart.Last, InputSettings? Input = null, Schedule? Hours = null);

/// <summary>What else must hold for an output to answer its cause.</summary>
/// <param name="ConfirmedBy">The name of the sensor that must agree.</param>
public sealed record OutputRule(LineAddress Line, VisitFilter Filter, string? ConfirmedBy = null);

/// <summary>An <c>[[input]]</c> section: a PIR sensor, a door contact or the like.</summary>
/// <param name="Hold">It still counts as active for this long afterwards.</param>
/// <param name="Triggers">It starts an event by itself.</param>
/// <param name="Zone">The zone that such an event is in.</param>
public sealed record SensorSettings(
    string Name, InputSettings Input, TimeSpan Hold, bool Triggers = false, string? Zone = null);

/// <param name="Line">From 1; 0 when the problem is with the file as a whole.</param>
public sealed record ConfigurationProblem(string File, int Line, string Message)
{
    public override string ToString() => Text.OneLine(Line > 0 ? $"{File}:{Line}: {Message}" : $"{File}: {Message}");
}
