using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Picks the news of visits that is worth an alert, and merges what has to wait into one.</summary>
internal sealed class VisitAlerts
{
    /// <summary>For each open visit in which no person has been told of: the events that were told as mere motion.</summary>
    private readonly Dictionary<long, long[]> withoutPerson = [];
    private (EventRecord Who, TimeSpan Offset, ReadOnlyMemory<byte> Picture)? gravest;
    private int waiting;

    /// <summary>Of the gravest visit that waits; null if none does.</summary>
    public int? Gravity => gravest is { } visit ? Classes.Gravity(visit.Who.Classes!) : null;

    public void Add(VisitNotice notice)
    {
        long number = notice.Record.Visit;
        EventRecord[] visitors = [.. notice.Visitors.Select(visitor => visitor.Record)];

        // One who was told of as mere motion and is named later is no news. Any other person is.
        long[]? told = withoutPerson.GetValueOrDefault(number);
        EventRecord[] news = notice.Stage == VisitStage.Start
            ? visitors
            : [.. visitors.Where(each => IsPerson(each) && told?.Contains(each.Sequence) == false)];
        if (notice.Stage == VisitStage.End || visitors.Any(IsPerson))
            withoutPerson.Remove(number);
        else if (notice.Stage == VisitStage.Start)
            withoutPerson[number] = [.. visitors.Where(each => each.Classes is [Classes.Unknown]).Select(each => each.Sequence)];
        if (news.Length == 0)
            return;

        EventRecord who = news.MaxBy(VisitRecord.Rank)! with
        {
            Classes = Classes.Merge(news.SelectMany(each => each.Classes!)),
            Zones = [.. news.SelectMany(each => each.Zones).Distinct()],
        };
        waiting++;
        if (!(Gravity >= Classes.Gravity(who.Classes)))
            gravest = (who, notice.Time.Offset, notice.Best);
    }

    /// <summary>Call it only while something waits.</summary>
    public (string Text, ReadOnlyMemory<byte> Picture) Take()
    {
        (EventRecord who, TimeSpan offset, ReadOnlyMemory<byte> picture) = gravest!.Value;
        string what = EventText.What(who), more = waiting > 1 ? $", and {waiting - 1} more visit{(waiting > 2 ? "s" : "")}" : "";
        (gravest, waiting) = (null, 0);
        return ($"{char.ToUpperInvariant(what[0])}{what[1..]} at {who.Time.ToOffset(offset):HH:mm:ss}{more}", picture);
    }

    private static bool IsPerson(EventRecord record) => record.Classes!.Contains(Classes.Person);
}
