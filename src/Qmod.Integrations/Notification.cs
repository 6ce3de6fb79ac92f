using System.Text.Json;
using System.Text.Json.Serialization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>The one JSON form in which MQTT, webhooks and commands are told what happened.</summary>
public sealed record Notification(string Type, string Device)
{
    public const string EventStart = "event_start", EventEnd = "event_end", FaultStart = "fault_start", FaultEnd = "fault_end";
    public const string ZoneEnter = "zone_enter", MotionStart = "motion_start", MotionEnd = "motion_end";
    public const string VideoSaved = "video_saved";
    public const string VisitStart = "visit_start", VisitChange = "visit_change", VisitEnd = "visit_end";

    [JsonPropertyOrder(-1)]
    public int Version { get; } = 1;

    /// <summary>The same in a repeat. Commands get none, as they are never repeated.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Id { get; init; }

    public DateTimeOffset Time { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EventRecord? Event { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public VisitRecord? Visit { get; init; }

    /// <summary>To its visit on the web page.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Link { get; init; }

    /// <summary>The one that has been entered.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Zone { get; init; }

    /// <summary>Those in which motion has started.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Zones { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Folder { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Fault? Fault { get; init; }

    /// <summary>A JPEG, written as base64.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public byte[]? BestPicture { get; init; }

    public static Notification Test(string device, DateTimeOffset now, byte[]? picture) =>
        new("test", device) { Id = Guid.NewGuid().ToString("N"), Time = now, BestPicture = picture };

    public static Notification Of(string device, Notice notice)
    {
        Notification Typed(string type) => new(type, device) { Time = notice.Time };
        return notice switch
        {
            EventNotice(var record, var folder, _) =>
                Typed(record.End is null ? EventStart : EventEnd) with { Event = record, Folder = folder },
            ZoneNotice(var record, var folder, var zone) =>
                Typed(ZoneEnter) with { Event = record, Folder = folder, Zone = zone },
            VideoNotice(var record, var folder) => Typed(VideoSaved) with { Event = record, Folder = folder },
            VisitNotice(var stage, var record, _) => Typed($"visit_{Word(stage)}") with { Visit = record },
            FaultNotice(var fault, var active) => Typed(active ? FaultStart : FaultEnd) with { Fault = fault },
            MotionNotice(var zones) => Typed(zones is null ? MotionEnd : MotionStart) with { Zones = zones },
            _ => throw new ArgumentException($"A notice of kind {notice.Kind} has no notification.", nameof(notice)),
        };
    }

    /// <summary>An enumeration's member as JSON spells it.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public string ToJson() => JsonSerializer.Serialize(this, NotificationJson.Default.Notification);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(Notification))]
internal sealed partial class NotificationJson : JsonSerializerContext;
