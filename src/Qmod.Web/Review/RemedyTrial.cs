using Qmod.Detection;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>Numbers of visits. One that is confirmed and not marked as a false alarm counts as real.</summary>
internal sealed class Tally
{
    public int FalseAlarms { get; set; }

    public int Real { get; set; }

    public int Unconfirmed { get; set; }

    public void Add(bool isFalse, bool isConfirmed)
    {
        FalseAlarms += isFalse ? 1 : 0;
        Real += !isFalse && isConfirmed ? 1 : 0;
        Unconfirmed += !isFalse && !isConfirmed ? 1 : 0;
    }
}

/// <param name="Remedies">The one that costs the fewest real visits first.</param>
internal sealed record RemedyReport(Tally Stored, IReadOnlyList<Remedy> Remedies);

/// <summary>Tries a false alarm's remedies on the records of its camera's visits. No video is watched again.</summary>
internal static class RemedyTrial
{
    public static RemedyReport Run(VisitFacts falseAlarm, VisitCatalog catalog, DetectorSettings settings)
    {
        (List<Remedy> remedies, Tally stored) = ([.. Remedy.For(falseAlarm, settings)], new());
        foreach (VisitFacts visit in catalog.NewestFirst().Where(visit => visit.Events[0].IsMotion))
        {
            (bool isFalse, bool isConfirmed) = (visit.Has(VisitMark.FalseAlarm, catalog.Store), visit.IsConfirmed);
            stored.Add(isFalse, isConfirmed);
            foreach (Remedy remedy in remedies)
            {
                // A real visit is lost once nobody would be told of it, and any other is gone only if nothing of it alarms.
                Func<EventFacts, bool> remains = isConfirmed && !isFalse ? remedy.WouldConfirm : remedy.WouldAlarm;
                if (!visit.Events.All(remedy.CanJudge))
                    remedy.Untried++;
                else if (!visit.Events.Any(remains))
                    remedy.Removed.Add(isFalse, isConfirmed);
            }
        }

        return new RemedyReport(
            stored, [.. remedies.OrderBy(each => each.Removed.Real).ThenBy(each => -each.Removed.FalseAlarms)]);
    }
}
