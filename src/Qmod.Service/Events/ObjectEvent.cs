using Qmod.Detection;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>One object's event: the zones that it passes through, and the pictures that are taken of it.</summary>
/// <param name="sourceTime">Of its first frame, on the source's clock, by which the detector goes.</param>
internal sealed class ObjectEvent(EventRecorder recorder, long moverId, int objectId, TimeSpan sourceTime)
{
    private readonly ZoneEntries zones = new();
    private OpenEvent? recorded;
    private BestView? best;
    private uint zoneBits;
    private int masksTaken, entriesTold;
    private TimeSpan lastMaskTime = sourceTime;

    public int ObjectId => objectId;

    public TimeSpan SourceTime { get; } = sourceTime;

    /// <summary>In the latest frame; null once the detector has let it go.</summary>
    public MovingObject? Subject { get; set; }

    public Mover Mover { get; private set; } = new(moverId, [], []);

    /// <param name="isReloaded">The zones may have other numbers than before.</param>
    /// <returns>Whether it is new, or has changed its zones.</returns>
    public bool See(MovingObject subject, IReadOnlyList<Zone> configured, TimeSpan time, bool isReloaded)
    {
        Subject = subject;
        if (recorded is not null && zoneBits == subject.Zones && !isReloaded)
            return false;
        List<string> present = ZoneEntries.Names(zoneBits = subject.Zones, configured);
        Mover = Mover with { Zones = present, Entries = [.. Mover.Entries, .. zones.MoveTo(present, time)] };
        return true;
    }

    /// <param name="limits">Of later masks; null to take none now.</param>
    public void Record(IDetector detector, CapturedFrame frame, StorageSettings? limits)
    {
        Moment moment = new(detector.Statistics.Frame, frame.CapturedAt);
        if (recorded is null)
            recorded = Start(detector, frame, moment);
        else if (limits is { SaveEvents: true })
            TakeMaskIfDue(detector, frame.Time, moment, limits);
        bool hasEntered = entriesTold < Mover.Entries.Count;
        if (hasEntered)
            recorder.Enter(recorded, [.. Mover.Entries.Skip(entriesTold)], zones.Visited);
        entriesTold = Mover.Entries.Count;
        (best ??= new BestView(recorder, recorded, frame.Time)).Consider(Subject!.Value, frame, zones, hasEntered);
    }

    public void End(Moment moment, EndReason reason, IReadOnlyList<Zone> configured)
    {
        // The record lists them in the configuration's order. Any that a reload has removed come last.
        string[] visited = [.. configured.Select(zone => zone.Name).Intersect(zones.Visited).Union(zones.Visited)];
        best?.Finish(zones);
        if (recorded is not null)
            recorder.End(recorded, moment, reason, visited);
    }

    private static EventBox BoxOf(Box box) => new(box.Left, box.Top, box.Width, box.Height);

    private OpenEvent Start(IDetector detector, CapturedFrame frame, Moment moment)
    {
        MovingObject subject = Subject!.Value;
        EventRecord record = recorder.NewRecord(EventKind.Motion, moment, frame);
        record = record with
        {
            ChangeTime = EventRecorder.ToMilliseconds(record.Time - (frame.Time - subject.ChangeTime)),
            ChangeFrame = subject.ChangeFrame,
            LogLambda = FrameMeter.Rounded(subject.LogLambda),
            Threshold = FrameMeter.Rounded(detector.Settings.Threshold),
            Box = BoxOf(subject.Box),
            Area = Math.Round(subject.Area, 5),
            Zones = Mover.Zones,
        };
        EventPictures? pictures = recorder.Pictures.TryRent();
        if (pictures is not null)
        {
            pictures.Alarm.Set(frame);
            pictures.Change.CopyFrom(detector.RecentFrame(subject.ChangeFrame));
            detector.CopyMask(subject.Id, pictures.Mask);
        }

        return recorder.Start(record, moment, pictures);
    }

    private void TakeMaskIfDue(IDetector detector, TimeSpan time, Moment moment, StorageSettings limits)
    {
        MovingObject subject = Subject!.Value;
        if (masksTaken >= limits.LaterMasks || time - lastMaskTime < limits.MaskInterval)
            return;

        // The last buffer is kept for a new alarm, which matters more.
        if (subject.Box.IsEmpty || recorder.Pictures.Available < 2 || recorder.Pictures.TryRent() is not { } pictures)
            return;
        detector.CopyMask(subject.Id, pictures.Mask);
        lastMaskTime = time;
        LaterMask mask = new(
            EventLayout.LaterMask(++masksTaken), moment.Frame, recorded!.SecondsAt(moment), BoxOf(subject.Box),
            Math.Round(subject.Area, 5));
        recorder.AddMask(recorded, mask, pictures);
    }
}
