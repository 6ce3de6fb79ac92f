using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Has a phone told once of each visit, and of each fault's start and end.</summary>
internal sealed class AlertListener : IServiceListener
{
    private readonly VisitAlerts visits = new();
    private readonly Outbox outbox;
    private readonly OutboxIntake intake;
    private readonly Courier[] couriers;
    private volatile AlertSettings settings;

    public AlertListener(AlertSettings first, IServiceControl service)
    {
        (settings, outbox) = (first, new Outbox(first.Name, service));
        intake = new OutboxIntake(outbox, service.Clock, LetterOf);
        IRoute alerts = new AlertRoute(() => settings, service.Clock);
        IRoute[] routes = first is TelegramSettings ? [alerts, new VideoRoute(() => (TelegramSettings)settings)] : [alerts];
        couriers = [.. routes.Select(route => new Courier(outbox, route, service).Start())];
    }

    public string? Problem => couriers.Select(courier => courier.Problem).FirstOrDefault(problem => problem is not null);

    public int Waiting => outbox.Count;

    public void Hear(Notice notice) => intake.Hear(notice);

    public void Configure(IListenerSettings wanted)
    {
        settings = (AlertSettings)wanted;
        Array.ForEach(couriers, courier => courier.Wake());
    }

    public void Dispose()
    {
        Array.ForEach(couriers, courier => courier.Dispose());
        outbox.Dispose();
    }

    private Letter? LetterOf(Notice notice) => notice switch
    {
        VisitNotice visit => visits.Consider(settings.Rules.SendPicture ? visit : visit with { Best = default }),
        FaultNotice(var fault, var isActive) when settings.Rules.SendFaults =>
            new Letter(LetterKind.Fault, notice.Time, "") { Fault = fault, IsEnd = !isActive },
        VisitVideoNotice { Record: { Video: { } path } visit } =>
            new Letter(LetterKind.Video, visit.Start.ToOffset(notice.Time.Offset), path) { Visit = visit.Visit },
        _ => null,
    };
}
