using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>Tells of a recording's confirmed visits, which count from 1.</summary>
internal sealed class VisitLines(DetectionPrinter printer, ProgressLine progress, DetectionReport? report) : IVisitObserver
{
    private readonly Dictionary<Visit, (int Number, IReadOnlyList<string> Classes)> told = [];

    public int Count { get; private set; }

    /// <summary>The frame that is being watched.</summary>
    public Moment Now { get; set; }

    public void Changed(Visit visit)
    {
        bool isKnown = told.TryGetValue(visit, out var before);
        if (!visit.IsConfirmed || (isKnown && before.Classes.SequenceEqual(visit.Classes)))
            return;
        told[visit] = (isKnown ? before.Number : ++Count, visit.Classes);
        progress.Clear();
        printer.Visit(told[visit].Number, visit, Now, isOver: false);
    }

    public void Retired(Visitor visitor)
    {
    }

    public void Ended(Visit visit)
    {
        if (!told.Remove(visit, out var known))
            return;
        progress.Clear();
        printer.Visit(known.Number, visit, visit.Moved, isOver: true);
        report?.AddVisit(new ReportedVisit(
            known.Number, visit.Start.CapturedAt, visit.Moved.CapturedAt, visit.Classes, visit.Zones, visit.Events));
    }
}
