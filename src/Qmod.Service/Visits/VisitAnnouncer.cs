using System.Collections.Immutable;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The confirmed visits since the start.</summary>
/// <param name="ByClass">A visit counts as unknown only once it has ended without a name.</param>
/// <param name="ActiveClasses">Of those who are there now, or have only paused.</param>
internal sealed record VisitTally(
    long Visits, ImmutableDictionary<string, long> ByClass, IReadOnlyList<string> ActiveClasses, VisitRecord? Last);

/// <summary>Logs and counts visits, and tells the listeners. It runs on the recorder's thread.</summary>
internal sealed class VisitAnnouncer(ListenerSet listeners, ServiceLog log)
{
    private readonly Dictionary<OpenVisit, IReadOnlyList<string>> active = [];

    /// <summary>Safe to read from any thread.</summary>
    public VisitTally Tally { get; private set; } = new(0, Classes.All.ToImmutableDictionary(name => name, _ => 0L), [], null);

    /// <param name="members">Those that are present, or have been lately.</param>
    public void Tell(OpenVisit visit, IReadOnlyList<OpenEvent> members, bool isOver)
    {
        if (visit.IsEmpty)
            return;
        foreach (OpenEvent member in members)
            visit.ConsiderPicture(member);
        VisitRecord record = visit.Describe(isOpen: !isOver);
        string[] seen = [.. members.Where(each => each.Record.Confirmed == true).SelectMany(each => each.Record.Classes ?? [])];
        if (seen.Length > 0)
            active[visit] = Classes.Merge(seen);
        else
            active.Remove(visit);
        if (seen.Length > 0 || visit.Told is not null)
            Count(visit, record, isOver);
        IEnumerable<VisitorView> views =
            members.Select(each => new VisitorView(each.Record, each.IsUnchecked, each.IsPresented, each.Best));
        listeners.Tell(new VisitNotice(isOver ? VisitStage.End : VisitStage.Change, record, [.. views]) { Best = visit.Best });
    }

    private void Count(OpenVisit visit, VisitRecord record, bool isOver)
    {
        if (visit.Told?.SequenceEqual(record.Classes) != true)
            log.Notice($"Visit {record.Visit}: {EventText.Who(record.Classes, record.Zones)}.");
        if (isOver)
            log.Info($"Visit {record.Visit} ended after {record.Seconds:0.0} s.");
        IEnumerable<string> gained =
            record.Classes.Where(name => name == Classes.Unknown ? isOver : visit.Told?.Contains(name) != true);
        Tally = new VisitTally(
            Tally.Visits + (visit.Told is null ? 1 : 0),
            Tally.ByClass.SetItems(gained.Select(name => KeyValuePair.Create(name, Tally.ByClass[name] + 1))),
            [.. Classes.All.Intersect(active.Values.SelectMany(classes => classes))],
            record.Visit < Tally.Last?.Visit ? Tally.Last : record);
        visit.Told = record.Classes;
    }
}
