using System.Text;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Posts each event, visit, zone entry and fault to one address, in order.</summary>
internal sealed class WebhookListener(WebhookSettings settings, IServiceControl service) : IServiceListener
{
    private readonly Trouble trouble = new(service);

    public string? Problem => trouble.Standing;

    public void Hear(Notice notice)
    {
        EventNotice? pictured = settings.SendPicture ? notice as EventNotice : null;
        bool showsBest = notice is VisitNotice or EventNotice { Record.End: not null };
        string body = (Notification.Of(settings.Device, notice) with
        {
            Picture = pictured is { Picture.IsEmpty: false } ? pictured.Picture.ToArray() : null,
            BestPicture = settings.SendPicture && showsBest && !notice.Best.IsEmpty ? notice.Best.ToArray() : null,
        }).ToJson();
        HttpRequestMessage Post() => new(HttpMethod.Post, settings.Target.Url.Reveal())
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
        };
        Refusal? refusal = settings.Target.Deliver(Post, isKnownToBeDown: Problem is not null, service.Clock);
        trouble.Report($"Webhook at {settings.Target.Host}", refusal?.Problem);
        if (refusal is not null)
            service.CountDropped(settings.Name, 1, "they could not be delivered");
    }

    public void Configure(IListenerSettings wanted)
    {
        (WebhookSettings before, settings) = (settings, (WebhookSettings)wanted);
        if (!before.Target.IsSameAs(settings.Target))
            trouble.Forget();
    }

    public void Dispose()
    {
    }
}
