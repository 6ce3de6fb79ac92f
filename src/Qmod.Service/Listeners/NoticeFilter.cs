using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Applies one listener's <see cref="VisitFilter"/>. A start is held back until its event or visit matters, so the listener
/// hears both the start and the end, or neither.
/// </summary>
internal sealed class NoticeFilter(WallClock wall)
{
    /// <summary>More events or visits than can have ended while one's video is being finished.</summary>
    private const int Remembered = 64;

    private readonly Dictionary<long, List<NoticeOfEvent>> held = [];
    private readonly Queue<long> refused = [], ended = [];
    private readonly Dictionary<long, ToldVisit> toldVisits = [];

    public VisitFilter Filter { get; set; } = VisitFilter.Everything;

    public bool WaitsForPicture { get; set; }

    /// <summary>The zones that have motion, as the listener is to know them; null for no motion.</summary>
    public IReadOnlyList<string>? Motion(Condition condition) =>
        (condition with { Movers = [.. condition.Movers.Where(mover => Matters(Filter, mover.Traits))] }).Motion is { } zones
            ? [.. zones.Where(zone => Filter.Covers([zone]))]
            : null;

    /// <returns>What the listener is to be told in its place.</returns>
    public IEnumerable<Notice> Pass(Notice notice) => notice switch
    {
        NoticeOfEvent about => PassEvent(about),
        VisitNotice visit => PassVisit(visit),
        VisitVideoNotice video => toldVisits.ContainsKey(video.Record.Visit) || ended.Contains(video.Record.Visit) ? [video] : [],
        _ => [notice],
    };

    private bool Matters(VisitFilter filter, Traits visitor) => filter.Admits(visitor) && filter.IsInHours(wall);

    private List<NoticeOfEvent> PassEvent(NoticeOfEvent notice)
    {
        EventRecord record = notice.Record;
        bool isOfOtherZone = notice is ZoneNotice entry && !Filter.Covers([entry.Zone]);
        List<NoticeOfEvent> itself = isOfOtherZone ? [] : [notice];
        if (notice is EventNotice { Record.End: null })
            held[record.Sequence] = [];
        if (!held.TryGetValue(record.Sequence, out List<NoticeOfEvent>? waiting))
            return notice is EventNotice || (Filter.Covers(record.Zones) && !refused.Contains(record.Sequence)) ? itself : [];

        if (Matters(Filter, Traits.Of(record, notice.IsUnchecked)))
        {
            held.Remove(record.Sequence);
            return [.. waiting.Select(late => late with { Record = Updated(late.Record, record) }), .. itself];
        }

        if (notice is EventNotice { Record.End: not null } && held.Remove(record.Sequence))
            Remember(refused, record.Sequence);
        else if (notice is EventNotice or ZoneNotice)
            waiting.AddRange(itself);
        return [];
    }

    private static EventRecord Updated(EventRecord early, EventRecord now) =>
        early with { Zones = now.Zones, Visit = now.Visit, Classes = now.Classes, Confirmed = now.Confirmed };

    private static void Remember(Queue<long> recent, long number)
    {
        recent.Enqueue(number);
        if (recent.Count > Remembered)
            recent.Dequeue();
    }

    private List<Notice> PassVisit(VisitNotice notice)
    {
        long number = notice.Record.Visit;
        if (notice.Stage == VisitStage.End && toldVisits.Remove(number))
        {
            Remember(ended, number);
            return [notice];
        }

        // An interrupted visit goes by the hours in which it came, and not by those of the restart.
        VisitFilter filter = Filter.ForVisits;
        if (notice.Kind == NoticeKinds.InterruptedVisits && filter.Hours is { } hours)
        {
            if (!notice.Visitors.Any(each => hours.At(each.Record.Time, wall.Zone).Holds))
                return [];
            filter = filter with { Hours = null };
        }

        VisitorView[] admitted = [.. notice.Visitors
            .Where(each => (each.IsPresented || !WaitsForPicture) && Matters(filter, Traits.Of(each.Record, each.IsUnchecked)))];
        if (admitted.Length == 0)
            return [];

        // A person who comes into the listener's zones is a change, even if the visit has had one elsewhere.
        bool isKnown = toldVisits.TryGetValue(number, out ToldVisit before);
        bool hasPerson = before.HasPerson || admitted.Any(each => each.Record.Classes!.Contains(Classes.Person));
        ToldVisit now = toldVisits[number] = new(string.Join(' ', notice.Record.Classes), notice.Record.Confirmed, hasPerson);
        if (now == before)
            return [];
        VisitorView? shown = admitted.Where(each => !each.Best.IsEmpty).MaxBy(each => VisitRecord.Rank(each.Record));
        return
        [
            notice with
            {
                Stage = isKnown ? VisitStage.Change : VisitStage.Start,
                Visitors = [.. admitted.Select(each => each with { Best = default })],
                Best = shown?.Best ?? notice.Best,
            },
        ];
    }

    private readonly record struct ToldVisit(string Classes, bool IsConfirmed, bool HasPerson);
}
