using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[mqtt]</c> section.</summary>
/// <param name="DiscoveryPrefix">Null when Home Assistant is not to be told.</param>
public sealed record MqttSettings(
    Broker Broker, string Device, string TopicPrefix, string? DiscoveryPrefix, bool SendPicture, bool AllowArming,
    VisitFilter Filter)
    : IListenerSettings
{
    public string Name => "mqtt";

    public NoticeKinds Wanted => NoticeKinds.Events | NoticeKinds.Visits | NoticeKinds.Faults | NoticeKinds.Arming
        | NoticeKinds.Motion | NoticeKinds.ZoneMotion | NoticeKinds.Status | (SendPicture ? NoticeKinds.Views : NoticeKinds.None);

    public IServiceListener Start(IServiceControl service) => new MqttListener(this, service);
}
