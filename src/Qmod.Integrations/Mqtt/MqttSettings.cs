using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[mqtt]</c> section.</summary>
/// <param name="DiscoveryPrefix">Null when Home Assistant is not to be told.</param>
internal sealed record MqttSettings(
    Broker Broker, string Device, string TopicPrefix, string? DiscoveryPrefix, bool SendPicture, bool AllowArming)
    : IListenerSettings
{
    public IServiceListener Start(IServiceControl service) => new MqttListener(this, service);
}
