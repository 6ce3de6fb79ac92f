using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Picks the news of visits that is worth an alert.</summary>
internal sealed class VisitAlerts
{
    /// <summary>For each open visit in which no person has been told of: the events that were told as mere motion.</summary>
    private readonly Dictionary<long, long[]> withoutPerson = [];

    /// <returns>Null if it is no news.</returns>
    public Letter? Consider(VisitNotice notice)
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
            return null;

        EventRecord who = news.MaxBy(VisitRecord.Rank)! with
        {
            Classes = Classes.Merge(news.SelectMany(each => each.Classes!)),
            Zones = [.. news.SelectMany(each => each.Zones).Distinct()],
        };
        return new Letter(LetterKind.Visit, who.Time.ToOffset(notice.Time.Offset), EventText.What(who))
        {
            Id = Letter.IdOf(notice.Record, IsPerson(who) ? 1 : 0),
            Visit = number,
            Gravity = Classes.Gravity(who.Classes),
            Picture = notice.Best,
        };
    }

    private static bool IsPerson(EventRecord record) => record.Classes!.Contains(Classes.Person);
}
