using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[webhook]</c> section.</summary>
public sealed record WebhookSettings(string Device, HttpTarget Target, bool SendPicture, VisitFilter Filter)
    : IListenerSettings
{
    public string Name => "webhook";

    public NoticeKinds Wanted => NoticeKinds.Events | NoticeKinds.Visits | NoticeKinds.ZoneEntries | NoticeKinds.Faults;

    public IServiceListener Start(IServiceControl service) => new WebhookListener(this, service);
}
