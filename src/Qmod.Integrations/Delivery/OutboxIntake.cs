using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>
/// Fills an outbox so that a power cut loses no news of a visit or a fault. It has a letter saved at once only if the next start
/// could not write it again, which spares the card.
/// </summary>
/// <param name="write">Gives a notice's letter, if it has one.</param>
internal sealed class OutboxIntake(Outbox outbox, TimeProvider clock, Func<Notice, Letter?> write)
{
    /// <summary>What it must hear, besides the faults that are to be told.</summary>
    public const NoticeKinds Needed =
        NoticeKinds.Events | NoticeKinds.Visits | NoticeKinds.InterruptedVisits | NoticeKinds.Status;

    /// <summary>A fault that is still there has been raised again by then.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(30);

    private readonly long startedAt = clock.GetTimestamp();
    private readonly List<Fault> fromBefore =
        [.. outbox.Letters.Where(each => each.Kind == LetterKind.StandingFault).Select(each => each.Fault).OfType<Fault>()];

    public void Hear(Notice notice)
    {
        if (write(notice) is { } letter)
            outbox.Add(letter);
        if (notice is FaultNotice change)
            Remember(change);
        else if (IsOfEndedEvents(notice) && outbox.Letters.Any(each => each.Kind == LetterKind.Visit))
            outbox.SaveAll();
        if (fromBefore is [var gone, ..] && clock.GetElapsedTime(startedAt) >= Settling)
            Hear(new FaultNotice(gone, Active: false) { Time = notice.Time });
    }

    /// <summary>A start tells a visit again only if one of its events was left open.</summary>
    private static bool IsOfEndedEvents(Notice notice) => notice is EventNotice { Record.End: not null }
        || (notice is VisitNotice { Visitors: [_, ..] visitors } && visitors.All(each => each.Record.End is not null));

    /// <summary>So that its end is told even if the service was restarted in between.</summary>
    private void Remember(FaultNotice change)
    {
        bool IsOfIt(Letter letter) => letter.Kind == LetterKind.StandingFault && letter.Fault?.IsSameAs(change.Fault) == true;
        fromBefore.RemoveAll(change.Fault.IsSameAs);
        if (change.Active && !outbox.Letters.Any(IsOfIt))
            outbox.Add(new Letter(LetterKind.StandingFault, change.Time, "") { Fault = change.Fault });
        outbox.SaveAll();
        if (!change.Active)
            outbox.Remove(outbox.Letters.Where(IsOfIt));
    }
}
