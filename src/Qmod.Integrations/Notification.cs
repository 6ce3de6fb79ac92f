using System.Text.Json;
using System.Text.Json.Serialization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>The one JSON form in which MQTT, webhooks and commands are told what happened.</summary>
internal sealed record Notification(string Type, string Device)
{
    public const string EventStart = "event_start", EventEnd = "event_end", FaultStart = "fault_start", FaultEnd = "fault_end";

    [JsonPropertyOrder(-1)]
    public int Version { get; } = 1;

    public DateTimeOffset Time { get; } = DateTimeOffset.Now;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EventRecord? Event { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Folder { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Fault? Fault { get; init; }

    /// <summary>A JPEG, written as base64.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public byte[]? Picture { get; init; }

    public static Notification Of(string device, EventNotice notice, bool started) =>
        new(started ? EventStart : EventEnd, device) { Event = notice.Record, Folder = notice.Folder };

    public static Notification Of(string device, Fault fault, bool active) =>
        new(active ? FaultStart : FaultEnd, device) { Fault = fault };

    /// <summary>An enumeration's member as JSON spells it.</summary>
    public static string Word<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public string ToJson() => JsonSerializer.Serialize(this, NotificationJson.Default.Notification);
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(Notification))]
internal sealed partial class NotificationJson : JsonSerializerContext;
