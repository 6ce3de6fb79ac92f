using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>Tells of a recording's confirmed visits, which count from 1, and lists them.</summary>
internal sealed class VisitLines(DetectionPrinter printer) : IVisitObserver
{
    private readonly Dictionary<Visit, (int Number, IReadOnlyList<string> Classes)> told = [];
    private readonly Dictionary<int, string> objectPictures = [];
    private readonly Dictionary<Visit, (double Evidence, string Path)> visitPictures = [];
    private readonly List<ReportedVisit> ended = [];
    private int count;

    /// <summary>The frame that is being watched.</summary>
    public Moment Now { get; set; }

    public ReportedVisit[] ListEnded() => [.. ended.OrderBy(visit => visit.Number)];

    public void NotePicture(int objectId, string path) => objectPictures[objectId] = path;

    public void Changed(Visit visit)
    {
        bool isKnown = told.TryGetValue(visit, out var before);
        if (!visit.IsConfirmed || (isKnown && before.Classes.SequenceEqual(visit.Classes)))
            return;
        told[visit] = (isKnown ? before.Number : ++count, visit.Classes);
        printer.Visit(told[visit].Number, visit, Now, isOver: false);
    }

    public void Retired(Visitor visitor)
    {
        if (visitor.Subject is not { } subject || !objectPictures.Remove(subject.Id, out string? path))
            return;
        if (!visitPictures.TryGetValue(visitor.Visit, out var best) || subject.PeakLogLambda > best.Evidence)
            visitPictures[visitor.Visit] = (subject.PeakLogLambda, path);
    }

    public void Ended(Visit visit)
    {
        visitPictures.Remove(visit, out var picture);
        if (!told.Remove(visit, out var known))
            return;
        printer.Visit(known.Number, visit, visit.Moved, isOver: true);
        ended.Add(new ReportedVisit(known.Number, visit.Start.CapturedAt, visit.Moved.CapturedAt, visit.Start.Frame,
            visit.Moved.Frame, visit.Classes, visit.Zones, visit.Events, picture.Path));
    }
}
