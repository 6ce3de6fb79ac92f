namespace Qmod.Integrations;

/// <summary>One device's topics. docs/integrations.md lists them.</summary>
internal sealed class Topics(MqttSettings settings)
{
    public const string On = "ON", Off = "OFF", Online = "online", Offline = "offline";

    private readonly string root = $"{settings.TopicPrefix}/{DeviceName.Slug(settings.Device)}";

    /// <summary>
    /// Names the device to the broker and to Home Assistant. It holds the prefix, as two sites may each have a "gate".
    /// </summary>
    public string Identity { get; } = $"{DeviceName.Slug(settings.TopicPrefix)}_{DeviceName.Slug(settings.Device)}";

    public string Availability => $"{root}/availability";

    public string Motion => $"{root}/motion";

    public string AnyZoneMotion => $"{root}/zone/+/motion";

    public string Fault => $"{root}/fault";

    public string Faults => $"{root}/faults";

    public string Armed => $"{root}/armed";

    public string SetArmed => $"{root}/armed/set";

    public string Picture => $"{root}/picture";

    public string Best => $"{root}/best";

    public string Event => $"{root}/event";

    /// <summary>Listening to its own retained topics shows what an earlier configuration has left behind.</summary>
    public IEnumerable<string> Subscriptions => new[]
    {
        AnyZoneMotion,
        settings.TakesCommands ? SetArmed : null,
        settings.SendPicture ? null : Picture,
        settings.SendPicture ? null : Best,
        settings.DiscoveryPrefix is null ? null : Discovery("+", "+"),
    }.OfType<string>();

    public string ZoneMotion(string zone) => $"{root}/zone/{DeviceName.Slug(zone)}/motion";

    public string Class(string name) => $"{root}/class/{name}";

    public string Discovery(string component, string entity) =>
        $"{settings.DiscoveryPrefix}/{component}/{Identity}/{entity}/config";
}
