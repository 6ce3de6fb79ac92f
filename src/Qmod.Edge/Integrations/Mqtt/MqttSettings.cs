using Qmod.Edge.Configuration;
using Qmod.Edge.Service;

namespace Qmod.Edge.Integrations.Mqtt;

/// <summary>The <c>[mqtt]</c> section.</summary>
/// <param name="DiscoveryPrefix">Null when Home Assistant is not to be told.</param>
internal sealed record MqttSettings(
    Broker Broker, string Device, string TopicPrefix, string? DiscoveryPrefix, bool SendPicture, bool AllowArming)
    : IListenerSettings
{
    private const int LongestPrefix = 200;

    public static MqttSettings? Read(Section section, string device)
    {
        Broker? broker = Broker.Read(section);
        string topicPrefix = ReadPrefix(section, "topic_prefix", "qmod");
        string discoveryPrefix = ReadPrefix(section, "discovery_prefix", "homeassistant");
        bool discovery = section.Boolean("discovery") ?? true;
        bool picture = section.Boolean("picture") ?? true;
        bool arming = section.Boolean("allow_arming") ?? true;
        return broker is null
            ? null
            : new MqttSettings(broker, device, topicPrefix, discovery ? discoveryPrefix : null, picture, arming);
    }

    public IServiceListener Start(IServiceControl service) => new MqttListener(this, service);

    private static string ReadPrefix(Section section, string key, string fallback)
    {
        string prefix = (section.String(key) ?? fallback).Trim().TrimEnd('/');
        bool reserved = prefix.StartsWith('$') || prefix.Any(letter => letter is '+' or '#' || char.IsControl(letter));
        if (reserved || prefix.Length is 0 or > LongestPrefix)
            section.Reject(key, $"must be a topic of at most {LongestPrefix} characters, without +, # or a leading $.");
        return prefix;
    }
}
