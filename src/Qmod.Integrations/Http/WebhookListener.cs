using System.Text.Json.Nodes;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Posts each event, visit, zone entry and fault to one address, in order.</summary>
internal sealed class WebhookListener : IServiceListener, IRoute
{
    private readonly Outbox outbox;
    private readonly FaultMemory faults;
    private readonly Courier courier;
    private volatile WebhookSettings settings;

    public WebhookListener(WebhookSettings settings, IServiceControl service)
    {
        (this.settings, outbox) = (settings, new Outbox(settings.Name, service));
        (faults, courier) = (new FaultMemory(outbox, service.Clock), new Courier(outbox, this, service).Start());
    }

    public string? Problem => courier.Problem;

    public int Waiting => outbox.Count;

    public HttpTarget Target => settings.Target;

    public void Hear(Notice notice)
    {
        foreach (Notice news in faults.Follow(notice).Where(each => each is not StatusNotice))
        {
            ReadOnlyMemory<byte> picture = news switch
            {
                EventNotice { Record.End: null } start => start.Picture,
                EventNotice or VisitNotice => news.Best,
                _ => default,
            };
            Letter letter = Letter.Of(settings.Device, news, settings.Links);
            outbox.Add(letter with { Picture = settings.SendPicture ? picture : default });
        }
    }

    public void Configure(IListenerSettings wanted)
    {
        settings = (WebhookSettings)wanted;
        courier.Wake();
    }

    public void Dispose()
    {
        courier.Dispose();
        outbox.Dispose();
    }

    public Letter[] Pick(Letter[] waiting) => [.. waiting.Where(letter => letter.Kind != LetterKind.StandingFault).Take(1)];

    public Refusal? Send(Letter[] letters, bool withPicture, Attempt attempt)
    {
        (string json, ReadOnlyMemory<byte> picture) = (letters[0].Text, letters[0].Picture);
        if (withPicture && settings.SendPicture && !picture.IsEmpty && JsonNode.Parse(json) is JsonObject message)
        {
            message[(string?)message["type"] == Notification.EventStart ? "picture" : "best_picture"] =
                Convert.ToBase64String(picture.Span);
            json = message.ToJsonString();
        }

        return settings.Post(json, attempt);
    }

    /// <summary>A receiver may know only some types.</summary>
    public bool IsFinal(Refusal refusal) => refusal.RejectsContent;
}
