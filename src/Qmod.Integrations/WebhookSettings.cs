using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[webhook]</c> section. The whole address is secret, as many services put their token in its path.</summary>
internal sealed record WebhookSettings(
    string Device, Secret<Uri> Url, Secret<Dictionary<string, string>> Headers, string? CaFile, bool SendPicture,
    TimeSpan Timeout)
    : IListenerSettings
{
    public string Name => "webhook";

    public NoticeKinds Wanted => NoticeKinds.Events | NoticeKinds.ZoneEntries | NoticeKinds.Faults;

    public IServiceListener Start(IServiceControl service) => new WebhookListener(this, service);
}
