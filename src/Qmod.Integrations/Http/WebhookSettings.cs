using System.Text;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[webhook]</c> section.</summary>
public sealed record WebhookSettings(string Device, HttpTarget Target, bool SendPicture, VisitFilter Filter)
    : IListenerSettings, ITestable
{
    public VisitLinks? Links { get; init; }

    public string Name => "webhook";

    public string Destination => Target.Host;

    public NoticeKinds Wanted => OutboxIntake.Needed | NoticeKinds.ZoneEntries | NoticeKinds.Faults;

    public IServiceListener Start(IServiceControl service) => new WebhookListener(this, service);

    public string? SendTest(byte[] picture, DateTimeOffset now) =>
        Post(Notification.Test(Device, now, SendPicture ? picture : null).ToJson(), new(Target.Timeout, default))?.Problem;

    internal Refusal? Post(string json, Attempt attempt) => Target.Send(
        new(HttpMethod.Post, Target.Url.Reveal()) { Content = new StringContent(json, Encoding.UTF8, "application/json") },
        attempt);
}
