using System.Text.Json.Nodes;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Posts each event, visit, zone entry and fault to one address, in order.</summary>
internal sealed class WebhookListener : IServiceListener, IRoute
{
    private readonly Outbox outbox;
    private readonly OutboxIntake intake;
    private readonly Courier courier;
    private volatile WebhookSettings settings;

    public WebhookListener(WebhookSettings settings, IServiceControl service)
    {
        (this.settings, outbox) = (settings, new Outbox(settings.Name, service));
        (intake, courier) = (new OutboxIntake(outbox, service.Clock, LetterOf), new Courier(outbox, this, service).Start());
    }

    public string? Problem => courier.Problem;

    public int Waiting => outbox.Count;

    public HttpTarget Target => settings.Target;

    public void Hear(Notice notice) => intake.Hear(notice);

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

    private Letter? LetterOf(Notice notice)
    {
        ReadOnlyMemory<byte> picture = notice switch
        {
            _ when !settings.SendPicture => default,
            EventNotice { Record.End: null } start => start.Picture,
            EventNotice or VisitNotice => notice.Best,
            _ => default,
        };
        return notice is StatusNotice ? null : Letter.Of(settings.Device, notice, settings.Links) with { Picture = picture };
    }
}
