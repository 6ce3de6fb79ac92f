using System.Text.Json.Serialization;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

[JsonConverter(typeof(SnakeCaseEnumConverter<ServiceState>))]
internal enum ServiceState
{
    Starting,
    Watching,
    NoCamera,
}

[JsonConverter(typeof(SnakeCaseEnumConverter<FaultKind>))]
internal enum FaultKind
{
    /// <summary>Absent, busy, unplugged or stalled.</summary>
    Camera,
    CameraCovered,
    CameraFrozen,
    Storage,

    /// <summary>An output or the arm input.</summary>
    Gpio,
}

/// <param name="Source">Tells apart faults of one kind, such as those of two outputs.</param>
internal sealed record Fault(FaultKind Kind, string Source, string Message)
{
    [JsonIgnore]
    public bool IsCamera => Kind is FaultKind.Camera or FaultKind.CameraCovered or FaultKind.CameraFrozen;

    public static string SourceForOutput(string name) => $"output {name}";
}

internal sealed record OutputStatus(string Name, string Role, string Line, bool On)
{
    public static OutputStatus Of(OutputSettings output, bool on) =>
        new(output.Name, output.Role.ToString().ToLowerInvariant(), output.Line.ToString(), on);
}

/// <summary>The service at one moment. This is what <c>qmod status --json</c> prints.</summary>
internal sealed record ServiceStatus
{
    public ServiceState State { get; init; }

    public bool Armed { get; init; }

    public double UptimeSeconds { get; init; }

    public string? Configuration { get; init; }

    /// <summary>The camera's name, without any password.</summary>
    public string Camera { get; init; } = "";

    public int Width { get; init; }

    public int Height { get; init; }

    /// <summary>Frames that the detector has seen since the service started.</summary>
    public long Frames { get; init; }

    /// <summary>Frames passed over because a newer one had arrived.</summary>
    public long DroppedFrames { get; init; }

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

    /// <summary>Object events since the service started.</summary>
    public long Events { get; init; }

    public EventRecord? LastEvent { get; init; }

    public long StoredBytes { get; init; }

    public IReadOnlyList<OutputStatus> Outputs { get; init; } = [];

    public IReadOnlyList<Fault> Faults { get; init; } = [];
}
