namespace Qmod.Service;

/// <summary>
/// Limits one listener to the events that reach certain zones. Such an event's start is held back until it does, so the listener
/// hears both its start and its end, or neither.
/// </summary>
internal sealed class ZoneFilter
{
    private readonly Dictionary<long, EventNotice> heldStarts = [];

    /// <summary>Null for no limit.</summary>
    public IReadOnlyList<string>? Zones { get; set; }

    /// <summary>Motion as the listener is to know it.</summary>
    public IReadOnlyList<string>? Limit(IReadOnlyList<string>? motion) =>
        Zones is null || motion is null ? motion : motion.Intersect(Zones).ToArray() is [_, ..] some ? some : null;

    /// <returns>What the listener is to be told in its place.</returns>
    public IEnumerable<Notice> Pass(Notice notice)
    {
        if (notice is not NoticeOfEvent about)
            return [notice];
        (long sequence, bool counts) = (about.Record.Sequence, Limit(about.Record.Zones) is not null);
        if (!counts && notice is EventNotice { Record.End: null } start)
        {
            heldStarts[sequence] = start;
            return [];
        }

        EventNotice? held = null;
        bool wasHeld = (counts || notice is EventNotice) && heldStarts.Remove(sequence, out held);
        bool passes = notice switch
        {
            ZoneNotice entry => Limit([entry.Zone]) is not null,
            EventNotice => counts || !wasHeld,
            _ => counts,
        };
        Notice? late = counts && held is not null ? held with { Record = held.Record with { Zones = about.Record.Zones } } : null;
        return new[] { late, passes ? notice : null }.OfType<Notice>();
    }
}
