using System.Text.Json;
using System.Text.Json.Serialization;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

[JsonConverter(typeof(SnakeCaseEnumConverter<ServiceState>))]
public enum ServiceState
{
    Starting,
    Watching,
    NoCamera,
}

[JsonConverter(typeof(SnakeCaseEnumConverter<FaultKind>))]
public enum FaultKind
{
    /// <summary>Absent, busy, unplugged or stalled.</summary>
    Camera,
    CameraCovered,
    CameraFrozen,
    Storage,

    /// <summary>An output or an input.</summary>
    Gpio,

    /// <summary>It has failed, or is behind.</summary>
    Classifier,

    /// <summary>The file was refused, at the start or at a reload.</summary>
    Configuration,

    /// <summary>One that has gone on failing.</summary>
    Integration,
}

/// <param name="Source">Tells apart faults of one kind, such as those of two outputs.</param>
public sealed record Fault(FaultKind Kind, string Source, string Message)
{
    [JsonIgnore]
    public bool IsCamera => Kind is FaultKind.Camera or FaultKind.CameraCovered or FaultKind.CameraFrozen;

    public static string SourceForOutput(string name) => $"output {name}";

    /// <summary>Its message may change while it stands.</summary>
    public bool IsSameAs(Fault other) => Source == other.Source;
}

public sealed record OutputStatus(string Name, string Role, string Line, bool On)
{
    public static OutputStatus Of(OutputSettings output, bool on) =>
        new(output.Name, output.Role.ToString().ToLowerInvariant(), output.Line.ToString(), on);
}

/// <param name="Active">Now, or within its hold time.</param>
public sealed record InputStatus(string Name, string Line, bool Active);

/// <param name="Polygon">Each corner is x and y, as in the configuration.</param>
public sealed record ZoneStatus(string Name, float[][] Polygon)
{
    internal static ZoneStatus Of(Zone zone) => new(zone.Name, CornersOf(zone.Outline));

    internal static float[][] CornersOf(Polygon outline) => [.. outline.Corners.Select(corner => new[] { corner.X, corner.Y })];
}

/// <param name="Problem">What is wrong with it now, and the remedy.</param>
/// <param name="Waiting">Notices that it has yet to take up or to deliver.</param>
/// <param name="Dropped">Notices that it has given up on or had no room for, since the service started.</param>
public sealed record IntegrationStatus(string Name, string? Problem, int Waiting, long Dropped)
{
    public bool Healthy => Problem is null;
}

/// <summary>The service at one moment. This is what <c>qmod status --json</c> prints.</summary>
public sealed record ServiceStatus
{
    /// <summary>As <see cref="ServiceConfiguration.CameraName"/>.</summary>
    public string CameraName { get; init; } = ServiceConfiguration.MainCamera;

    public ServiceState State { get; init; }

    public bool Armed { get; init; }

    /// <summary>When a timer or the schedule is due to change <see cref="Armed"/>.</summary>
    public DateTimeOffset? NextArmChange { get; init; }

    /// <summary>Null if no hours are configured.</summary>
    public bool? ClockSet { get; init; }

    /// <summary>The name of the zone of schedules, alerts and lists, such as "Europe/Paris".</summary>
    public string TimeZone { get; init; } = "";

    public double UptimeSeconds { get; init; }

    public string? Configuration { get; init; }

    /// <summary>Why the file as it stands is not in use; null if it is.</summary>
    public string? ConfigurationProblem { get; init; }

    /// <summary>The camera's name, without a URL's login, path and query.</summary>
    public string Camera { get; init; } = "";

    /// <summary>What it sent when it was last opened, in words.</summary>
    public string? CameraMode { get; init; }

    /// <summary>The share of a ribbon-cable camera's sensor that is in view.</summary>
    public double? SensorShare { get; init; }

    public int Width { get; init; }

    public int Height { get; init; }

    /// <summary>Frames that the detector has seen since the service started.</summary>
    public long Frames { get; init; }

    /// <summary>Frames passed over because a newer one had arrived.</summary>
    public long DroppedFrames { get; init; }

    /// <summary>Lower than the configured one while load is shed.</summary>
    public int WorkingWidth { get; init; }

    public int Threads { get; init; }

    public long BrokenFrames { get; init; }

    public double FramesPerSecond { get; init; }

    /// <summary>From a frame's capture to the decision on it, smoothed.</summary>
    public double LatencyMs { get; init; }

    public double LogLambda { get; init; }

    /// <summary>Null when a sensitivity of zero has switched alarms off.</summary>
    public double? Threshold { get; init; }

    /// <summary>The peak of the value that is compared with the threshold, for each half second, oldest first.</summary>
    public IReadOnlyList<double> History { get; init; } = [];

    /// <summary>Whether an object's event is open.</summary>
    public bool Motion { get; init; }

    /// <summary>The zones that such objects are in now.</summary>
    public IReadOnlyList<string> ActiveZones { get; init; } = [];

    /// <summary>Those in use, whatever the file says by now.</summary>
    public IReadOnlyList<ZoneStatus> Zones { get; init; } = [];

    public IReadOnlyList<float[][]> IgnoredAreas { get; init; } = [];

    /// <summary>Object events since the service started.</summary>
    public long Events { get; init; }

    public EventRecord? LastEvent { get; init; }

    /// <summary>Confirmed visits since the service started.</summary>
    public long Visits { get; init; }

    public IReadOnlyDictionary<string, long> VisitsByClass { get; init; } = new Dictionary<string, long>();

    /// <summary>Of the confirmed visitors who are there now, or have only paused.</summary>
    public IReadOnlyList<string> ActiveClasses { get; init; } = [];

    /// <summary>The latest that was confirmed.</summary>
    public VisitRecord? LastVisit { get; init; }

    public long StoredBytes { get; init; }

    /// <summary>Events since the start that were to be saved and could not be.</summary>
    public long UnsavedEvents { get; init; }

    public IReadOnlyList<OutputStatus> Outputs { get; init; } = [];

    public IReadOnlyList<InputStatus> Inputs { get; init; } = [];

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public IReadOnlyList<IntegrationStatus> Integrations { get; init; } = [];

    public string ToJson() => JsonSerializer.Serialize(this, ControlJson.Default.ServiceStatus);
}
