using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[mqtt]</c> section.</summary>
/// <param name="DiscoveryPrefix">Null when Home Assistant is not to be told.</param>
/// <param name="AllowArming">Null if the owner has not said. Only a broker that needs a login is then obeyed.</param>
public sealed record MqttSettings(
    Broker Broker, string Device, string TopicPrefix, string? DiscoveryPrefix, bool SendPicture, bool? AllowArming,
    VisitFilter Filter)
    : IListenerSettings, ITestable
{
    public VisitLinks? Links { get; init; }

    public string Name => "mqtt";

    public string Destination => Broker.ToString();

    public bool TakesCommands => AllowArming ?? (Broker.Username ?? Broker.CertificateFile) is not null;

    public NoticeKinds Wanted => OutboxIntake.Needed | NoticeKinds.Faults | NoticeKinds.Arming
        | NoticeKinds.Motion | NoticeKinds.ZoneMotion | (SendPicture ? NoticeKinds.Views : NoticeKinds.None);

    public IServiceListener Start(IServiceControl service) => new MqttListener(this, service);

    public string? SendTest(byte[] picture, DateTimeOffset now) => BrokerProbe.Publish(
        Broker, new Topics(this).Event, Notification.Test(Device, now, SendPicture ? picture : null).ToJson());
}
