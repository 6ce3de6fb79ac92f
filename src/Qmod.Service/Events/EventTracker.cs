using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Turns the detector's objects into events and motion. The outputs are always told first.</summary>
internal sealed class EventTracker(StateBoard state, OutputBank outputs, EventRecorder recorder, Func<StorageSettings> storage)
{
    // Keeps a frame that is being decided from switching a relay on just after disarming.
    private readonly Lock gate = new();
    private readonly List<Followed> open = [];
    private DetectorSettings settings = new();
    private Moment latest;

    /// <summary>Safe from any thread. While disarmed, objects raise no event.</summary>
    public void SetArmed(bool armed)
    {
        lock (gate)
        {
            if (!armed)
                EndAll(EndReason.Disarmed);
            state.SetArmed(armed);
        }
    }

    public void Follow(IDetector detector, CapturedFrame frame)
    {
        lock (gate)
        {
            bool isReloaded = !ReferenceEquals(settings, detector.Settings);
            (settings, latest) = (detector.Settings, new Moment(detector.Statistics.Frame, frame.CapturedAt));
            if (!state.Now.Armed)
                return;
            if (Match(detector.Objects, frame, isReloaded))
                TellOutputs();
            foreach (Followed gone in open)
            {
                bool isTooLong = frame.Time - gone.SourceTime >= settings.MaximumEventLength;
                if (gone.Subject is null)
                    End(gone, isTooLong ? EndReason.MaxLength : EndReason.Finished);
            }

            open.RemoveAll(static each => each.Subject is null);
            foreach (Followed each in open)
                Record(each, detector, frame);
        }
    }

    public void EndAll(EndReason reason)
    {
        lock (gate)
        {
            // An output that is only being held on goes safe too, unless the service is merely changing its settings.
            if (reason != EndReason.Reloaded)
                outputs.CutDetection();
            if (open.Count > 0)
                state.SetMotion(null);
            foreach (Followed ending in open)
                End(ending, reason);
            open.Clear();
        }
    }

    private static EventBox BoxOf(Box box) => new(box.Left, box.Top, box.Width, box.Height);

    /// <returns>Whether any object has come, gone or changed its zones.</returns>
    private bool Match(ReadOnlySpan<MovingObject> objects, CapturedFrame frame, bool isReloaded)
    {
        foreach (Followed each in open)
            each.Subject = null;
        bool changed = false;
        foreach (MovingObject subject in objects)
        {
            // The detector keeps an object for a while after it has gone. Arming must raise nothing for that.
            Followed? followed = Find(subject.Id);
            if (followed is null && subject.IsMoving)
                open.Add(followed = new Followed(subject.Id, frame.Time));
            if (followed is null)
                continue;
            followed.Subject = subject;
            if (followed.Event is not null && followed.ZoneBits == subject.Zones && !isReloaded)
                continue;
            (followed.ZoneBits, changed) = (subject.Zones, true);
            followed.Entered = followed.Visits.MoveTo(ZoneVisits.Names(subject.Zones, settings.Zones), frame.Time);
        }

        return changed || open.Exists(static each => each.Subject is null);
    }

    private void TellOutputs()
    {
        List<string>? ZonesOf(List<Followed> some) => some.Count == 0
            ? null
            : ZoneVisits.Names(some.Aggregate(0u, (bits, each) => bits | each.ZoneBits), settings.Zones);
        List<Followed> present = open.FindAll(each => each.Subject is not null);
        state.SetMotion(ZonesOf(present), ZonesOf(present.FindAll(each => each.Event is null)));
        foreach (string zone in present.Where(each => each.Event is not null).SelectMany(each => each.Entered ?? []))
            outputs.Enter(zone);
    }

    private void Record(Followed followed, IDetector detector, CapturedFrame frame)
    {
        if (followed.Event is null)
            followed.Event = Start(detector, followed.Subject!.Value, frame);
        else
            TakeMaskIfDue(followed, detector, frame);
        if (followed.Entered is { Count: > 0 } zones)
            recorder.Enter(followed.Event, zones, followed.Visits.Visited);
        followed.Entered = null;
    }

    private OpenEvent Start(IDetector detector, MovingObject subject, CapturedFrame frame)
    {
        EventRecord record = recorder.NewRecord(EventKind.Motion, latest, frame);
        record = record with
        {
            ChangeTime = EventRecorder.ToMilliseconds(record.Time - (frame.Time - subject.ChangeTime)),
            ChangeFrame = subject.ChangeFrame,
            LogLambda = FrameMeter.Rounded(subject.LogLambda),
            Threshold = FrameMeter.Rounded(settings.Threshold),
            Box = BoxOf(subject.Box),
            Area = Math.Round(subject.Area, 5),
            Zones = ZoneVisits.Names(subject.Zones, settings.Zones),
        };
        EventPictures? pictures = recorder.Pictures.TryRent();
        pictures?.CopyAlarm(frame.Picture.View);
        pictures?.CopyChange(detector.RecentFrame(subject.ChangeFrame));
        pictures?.RenderMask(detector, subject.Id);
        return recorder.Start(record, latest, pictures);
    }

    private void TakeMaskIfDue(Followed followed, IDetector detector, CapturedFrame frame)
    {
        (StorageSettings limits, MovingObject subject) = (storage(), followed.Subject!.Value);
        bool due = followed.MasksTaken < limits.LaterMasks && frame.Time - followed.LastMaskTime >= limits.MaskInterval;
        if (!due || !limits.SaveEvents)
            return;

        // The last buffer is kept for a new alarm, which matters more.
        if (subject.Box.IsEmpty || recorder.Pictures.Available < 2 || recorder.Pictures.TryRent() is not { } pictures)
            return;
        pictures.RenderMask(detector, subject.Id);
        followed.LastMaskTime = frame.Time;
        LaterMask mask = new(EventLayout.LaterMask(++followed.MasksTaken), latest.Frame, followed.Event!.SecondsAt(latest),
            BoxOf(subject.Box), Math.Round(subject.Area, 5));
        recorder.AddMask(followed.Event, mask, pictures);
    }

    private void End(Followed ending, EndReason reason)
    {
        // The record lists them in the configuration's order. Any that a reload has removed come last.
        IReadOnlyList<string> visited = ending.Visits.Visited;
        string[] zones = [.. settings.Zones.Select(zone => zone.Name).Intersect(visited).Union(visited)];
        if (ending.Event is not null)
            recorder.End(ending.Event, latest, reason, zones);
    }

    private Followed? Find(int objectId)
    {
        foreach (Followed candidate in open)
        {
            if (candidate.ObjectId == objectId)
                return candidate;
        }

        return null;
    }

    /// <param name="sourceTime">Of its first frame, on the source's clock, by which the detector goes.</param>
    private sealed class Followed(int objectId, TimeSpan sourceTime)
    {
        public int ObjectId { get; } = objectId;

        public TimeSpan SourceTime { get; } = sourceTime;

        /// <summary>In the latest frame; null once the detector has let it go.</summary>
        public MovingObject? Subject { get; set; }

        /// <summary>Null until the outputs have been told.</summary>
        public OpenEvent? Event { get; set; }

        public uint ZoneBits { get; set; }

        public ZoneVisits Visits { get; } = new();

        /// <summary>The zones that it has entered and that are yet to be announced.</summary>
        public List<string>? Entered { get; set; }

        public int MasksTaken { get; set; }

        public TimeSpan LastMaskTime { get; set; } = sourceTime;
    }
}
