using System.Text.Json;
using System.Text.Json.Serialization;

namespace Qmod.Storage;

[JsonConverter(typeof(SnakeCaseEnumConverter<EventKind>))]
public enum EventKind
{
    Motion,
    CameraCovered,
    CameraFrozen,
}

[JsonConverter(typeof(SnakeCaseEnumConverter<EndReason>))]
public enum EndReason
{
    /// <summary>The object stopped or left, or the camera's picture came back.</summary>
    Finished,
    MaxLength,
    Disarmed,
    CameraLost,
    Reloaded,
    Stopped,

    /// <summary>The service died or lost power while the event was open. Its end is the last moment known.</summary>
    Interrupted,
}

/// <summary>In pixels of the camera's frame, from its top left.</summary>
public sealed record EventBox(int X, int Y, int Width, int Height);

/// <param name="Seconds">Since the alarm.</param>
public sealed record LaterMask(string File, long Frame, double Seconds, EventBox Box, double Area);

/// <param name="Seconds">The event's length, on the monotonic clock.</param>
public sealed record EventEnd(DateTimeOffset Time, long Frame, double Seconds, EndReason Reason);

/// <summary>The names of an event's pictures within its folder; null for those that it lacks.</summary>
public sealed record EventFiles(string? Mask = null, string? Change = null, string? Alarm = null)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Best { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Video { get; init; }

    /// <summary>From the stream that is watched, from when the main stream failed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? FallbackVideo { get; init; }

    /// <summary>Its own video, and then those of its visit's later events.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? VisitVideo { get; init; }

    public IEnumerable<string> Videos() => new[] { Video, FallbackVideo, VisitVideo }.OfType<string>();
}

/// <summary>What <c>event.json</c> holds. docs/events.md describes each field.</summary>
public sealed record EventRecord
{
    public const int CurrentVersion = 1;

    /// <summary>A board with no clock battery starts in 1970, or at its system's build date.</summary>
    public static DateTimeOffset EarliestRealTime { get; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    [JsonRequired]
    public int Version { get; init; } = CurrentVersion;

    /// <summary>Orders events whatever the clock said.</summary>
    [JsonRequired]
    public long Sequence { get; init; }

    [JsonRequired]
    public EventKind Kind { get; init; }

    /// <summary>When the alarm's frame was captured, by the wall clock, which may be wrong.</summary>
    [JsonRequired]
    public DateTimeOffset Time { get; init; }

    /// <summary>When the object is estimated to have started moving.</summary>
    public DateTimeOffset? ChangeTime { get; init; }

    /// <summary>Counts the frames that the detector has seen since the camera was opened.</summary>
    public long Frame { get; init; }

    public long? ChangeFrame { get; init; }

    [JsonRequired]
    public string Camera { get; init; } = "";

    /// <summary>The input that started the event; null if the camera did.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Input { get; init; }

    public int Width { get; init; }

    public int Height { get; init; }

    public double? LogLambda { get; init; }

    /// <summary>The highest that log Λ became; null until the event has ended.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PeakLogLambda { get; init; }

    public double? Threshold { get; init; }

    public EventBox? Box { get; init; }

    /// <summary>As a share of the frame.</summary>
    public double? Area { get; init; }

    /// <summary>The zones that the object was in at the alarm; once ended, all that it visited.</summary>
    [JsonRequired]
    public IReadOnlyList<string> Zones { get; init; } = [];

    /// <summary>The sequence number of its visit's first event; null for the camera's own events, and before 0.2.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Visit { get; init; }

    /// <summary>Empty until it has been looked at.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Classes { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Confirmed { get; init; }

    /// <summary>How well the best picture shows the object. Only the order of two ratings means anything.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? BestRating { get; init; }

    /// <summary>From the frame's capture to the first output switching; null if none did.</summary>
    public double? SwitchLatencyMs { get; init; }

    [JsonRequired]
    public EventFiles Files { get; init; } = new();

    [JsonRequired]
    public IReadOnlyList<LaterMask> LaterMasks { get; init; } = [];

    /// <summary>Null while the event is open.</summary>
    public EventEnd? End { get; init; }

    /// <summary>The files that the event's folder should hold, this record's own first.</summary>
    public IEnumerable<string> FileNames() =>
        new[] { EventLayout.Record, Files.Mask, Files.Change, Files.Alarm, Files.Best }
            .OfType<string>().Concat(Files.Videos()).Concat(LaterMasks.Select(mask => mask.File));

    /// <summary>Ends it at the last moment that it knows of, unless it has ended.</summary>
    /// <exception cref="ArgumentOutOfRangeException">Its times are absurd.</exception>
    public EventRecord AsInterrupted()
    {
        (long frame, double seconds) = LaterMasks is [.., { } last] ? (last.Frame, last.Seconds) : (Frame, 0);
        return this with { End = End ?? new EventEnd(Time.AddSeconds(seconds), frame, seconds, EndReason.Interrupted) };
    }

    /// <summary>The record on one line.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, EventJson.Default.EventRecord);
}
