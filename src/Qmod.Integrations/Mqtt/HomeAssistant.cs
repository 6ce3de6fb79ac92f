using System.Text.Json.Nodes;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>The discovery messages from which Home Assistant makes the device and its entities.</summary>
internal sealed class HomeAssistant(MqttSettings settings, Topics topics)
{
    private static readonly string Version = typeof(HomeAssistant).Assembly.GetName().Version!.ToString(3);

    public IEnumerable<(string Topic, string Payload)> Entities(IEnumerable<string> zones)
    {
        yield return Entity("binary_sensor", "motion", "Motion", ("device_class", "motion"), ("state_topic", topics.Motion));
        foreach (string zone in zones)
        {
            yield return Entity(
                "binary_sensor", $"zone_{DeviceName.Slug(zone)}", $"Motion {zone}", ("device_class", "motion"),
                ("state_topic", topics.ZoneMotion(zone)));
        }

        foreach (string name in Classes.All)
        {
            yield return Entity(
                "binary_sensor", $"class_{name}", $"{char.ToUpperInvariant(name[0])}{name[1..]}", ("device_class", "occupancy"),
                ("state_topic", topics.Class(name)));
        }

        yield return Entity(
            "binary_sensor", "fault", "Fault",
            ("device_class", "problem"), ("entity_category", "diagnostic"), ("state_topic", topics.Fault),
            ("json_attributes_topic", topics.Faults));
        (string, string) shield = ("icon", "mdi:shield-home");
        yield return settings.TakesCommands
            ? Entity("switch", "armed", "Armed", shield, ("state_topic", topics.Armed), ("command_topic", topics.SetArmed))
            : Entity("binary_sensor", "armed", "Armed", shield, ("state_topic", topics.Armed));
        if (settings.SendPicture)
        {
            yield return Entity(
                "image", "picture", "Last detection", ("image_topic", topics.Picture), ("content_type", "image/jpeg"));
            yield return Entity("image", "best", "Best picture", ("image_topic", topics.Best), ("content_type", "image/jpeg"));
        }
    }

    private (string Topic, string Payload) Entity(
        string component, string entity, string name, params (string Key, string Value)[] fields)
    {
        JsonObject payload = new()
        {
            ["name"] = name,
            ["unique_id"] = $"{topics.Identity}.{entity}",
            ["availability_topic"] = topics.Availability,
            ["device"] = new JsonObject
            {
                ["identifiers"] = new JsonArray(JsonValue.Create(topics.Identity)),
                ["name"] = settings.Device,
                ["model"] = "qmod",
                ["sw_version"] = Version,
            },
            ["origin"] = new JsonObject { ["name"] = "qmod", ["sw_version"] = Version },
        };
        foreach ((string key, string value) in fields)
            payload[key] = value;
        return (topics.Discovery(component, entity), payload.ToJsonString());
    }
}
