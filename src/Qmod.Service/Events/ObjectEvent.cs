using Qmod.Detection;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>One object's event: its record, and the pictures that are taken of it.</summary>
internal sealed class ObjectEvent
{
    private readonly EventRecorder recorder;
    private readonly Visitor visitor;
    private readonly OpenEvent recorded;
    private readonly BestView best;
    private Mover told;
    private int masksTaken;
    private TimeSpan lastMaskTime;

    /// <summary>Starts it, in the frame of its alarm.</summary>
    public ObjectEvent(EventRecorder recorder, VisitEvents visits, Visitor visitor, IDetector detector, CapturedFrame frame)
    {
        (this.recorder, this.visitor, SourceTime, lastMaskTime) = (recorder, visitor, frame.Time, frame.Time);
        EventRecord record = recorder.NewRecord(EventKind.Motion, visitor.Start, frame);
        record = record with
        {
            ChangeTime = EventRecorder.ToMilliseconds(record.Time - (frame.Time - Subject.ChangeTime)),
            ChangeFrame = Subject.ChangeFrame,
            LogLambda = FrameMeter.Rounded(Subject.LogLambda),
            Threshold = FrameMeter.Rounded(detector.Settings.Threshold),
            Box = BoxOf(Subject.Box),
            Area = Math.Round(Subject.Area, 5),
            Zones = visitor.Traits.Zones,
        };
        EventPictures? pictures = recorder.Pictures.TryRent();
        if (pictures is not null)
        {
            pictures.Alarm.Set(frame);
            pictures.Change.CopyFrom(detector.RecentFrame(Subject.ChangeFrame));
            detector.CopyMask(Subject.Id, pictures.Mask);
        }

        recorded = visits.Start(visitor, record, visitor.Start, pictures);
        (best, told) = (new BestView(recorder, recorded, visitor, frame.Time), visitor.Mover with { Entries = [] });
    }

    /// <summary>Of its first frame, on the source's clock, by which the detector goes.</summary>
    public TimeSpan SourceTime { get; }

    private MovingObject Subject => visitor.Subject!.Value;

    /// <summary>Call it for every frame, the first too.</summary>
    public void Follow(CapturedFrame frame)
    {
        Mover now = visitor.Mover;
        bool hasEntered = told.Entries.Count < now.Entries.Count;
        if (hasEntered)
            recorder.Enter(recorded, [.. now.Entries.Skip(told.Entries.Count)], visitor.Visited);
        bool isKnownBetter = now.Traits.Classes != told.Traits.Classes || now.Traits.IsConfirmed != told.Traits.IsConfirmed;
        told = now;
        best.Consider(frame, hasEntered, isKnownBetter);
    }

    public void TakeMaskIfDue(IDetector detector, CapturedFrame frame, StorageSettings? limits)
    {
        if (limits is null || masksTaken >= limits.LaterMasks || frame.Time - lastMaskTime < limits.MaskInterval)
            return;

        // The last buffer is kept for a new alarm, which matters more.
        if (Subject.Box.IsEmpty || recorder.Pictures.Available < 2 || recorder.Pictures.TryRent() is not { } pictures)
            return;
        detector.CopyMask(Subject.Id, pictures.Mask);
        lastMaskTime = frame.Time;
        Moment moment = new(detector.Statistics.Frame, frame.CapturedAt);
        LaterMask mask = new(
            EventLayout.LaterMask(++masksTaken), moment.Frame, recorded.SecondsAt(moment), BoxOf(Subject.Box),
            Math.Round(Subject.Area, 5));
        recorder.AddMask(recorded, mask, pictures);
    }

    public void HandOnLastPicture() => best.Finish();

    public void End(Moment moment, EndReason reason, IReadOnlyList<Zone> configured)
    {
        // The record lists them in the configuration's order. Any that a reload has removed come last.
        string[] zones = [.. configured.Select(zone => zone.Name).Intersect(visitor.Visited).Union(visitor.Visited)];
        double peak = FrameMeter.Rounded(Math.Max(Subject.LogLambda, Subject.PeakLogLambda));
        recorder.End(recorded, moment, reason, zones, best.Rating, peak);
    }

    private static EventBox BoxOf(Box box) => new(box.Left, box.Top, box.Width, box.Height);
}
