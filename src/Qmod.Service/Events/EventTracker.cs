using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Turns moving objects and triggered inputs into events and motion. The outputs are always told first.</summary>
internal sealed class EventTracker(
    StateBoard state, OutputBank outputs, EventRecorder recorder, Func<StorageSettings> storage, LoadShedder shedder,
    TimeProvider clock)
{
    // Keeps a frame that is being decided from switching a relay on just after disarming.
    private readonly Lock gate = new();
    private readonly List<Followed> open = [];
    private readonly InputEvents inputs = new(recorder);
    private DetectorSettings settings = new();
    private Moment latest;
    private bool hasCamera;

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
            hasCamera = true;
            if (state.Now.Armed && Match(detector.Objects, frame, isReloaded))
                TellOutputs();
            inputs.Show(frame, latest);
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

    /// <summary>Starts an input's event. Safe from any thread.</summary>
    public void Trigger(SensorSettings sensor)
    {
        lock (gate)
        {
            if (state.Now.Armed && inputs.Trigger(sensor, clock.Now()) is { } zones)
                state.SetMotion(Motion(), zones);
        }
    }

    /// <summary>Call often, from any thread.</summary>
    public void Tick(TimeSpan longestEvent, Func<string, Sensor?> findSensor)
    {
        lock (gate)
        {
            if (inputs.Tick(clock.Now(), longestEvent, findSensor))
                inputs.End(clock.Now(), reason: null, TellMotion);
        }
    }

    /// <summary>What befalls the camera or the detector leaves the inputs' events open.</summary>
    public void EndAll(EndReason reason)
    {
        lock (gate)
        {
            // An output that is only being held on goes safe too, unless the service is merely changing its settings.
            bool endsInputs = reason is EndReason.Disarmed or EndReason.Stopped;
            if (endsInputs || (reason == EndReason.CameraLost && hasCamera && !inputs.IsAnyOpen))
                outputs.CutDetection();
            hasCamera &= reason != EndReason.CameraLost;
            Followed[] ending = [.. open];
            open.Clear();
            if (endsInputs && inputs.IsAnyOpen)
                inputs.End(clock.Now(), reason, TellMotion);
            else if (ending.Length > 0)
                TellMotion();
            foreach (Followed each in ending)
                End(each, reason);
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
            uint zones = subject.Zones;
            if (followed.Event is not null && followed.ZoneBits == zones && !isReloaded)
                continue;
            (followed.ZoneBits, changed) = (zones, true);
            followed.Entered = followed.Visits.MoveTo(ZoneVisits.Names(zones, settings.Zones), frame.Time);
        }

        return changed || open.Exists(static each => each.Subject is null);
    }

    private List<string>? ZonesOf(List<Followed> some) => some.Count == 0
        ? null
        : ZoneVisits.Names(some.Aggregate(0u, (bits, each) => bits | each.ZoneBits), settings.Zones);

    private List<string>? Motion()
    {
        List<string>? seen = ZonesOf(open.FindAll(each => each.Subject is not null));
        return inputs.IsAnyOpen ? [.. (seen ?? []).Union(inputs.Zones)] : seen;
    }

    private void TellMotion() => state.SetMotion(Motion());

    private void TellOutputs()
    {
        List<Followed> present = open.FindAll(each => each.Subject is not null);
        state.SetMotion(Motion(), ZonesOf(present.FindAll(each => each.Event is null)));
        foreach (string zone in present.Where(each => each.Event is not null).SelectMany(each => each.Entered ?? []))
            outputs.Enter(zone);
    }

    private void Record(Followed followed, IDetector detector, CapturedFrame frame)
    {
        if (followed.Event is null)
            followed.Event = Start(detector, followed.Subject!.Value with { Zones = followed.ZoneBits }, frame);
        else
            TakeMaskIfDue(followed, detector, frame);
        if (followed.Entered is { Count: > 0 } zones)
            recorder.Enter(followed.Event, zones, followed.Visits.Visited);
        followed.Best ??= new BestView(recorder, followed.Event, frame.Time);
        followed.Best.Consider(followed.Subject!.Value, frame, followed.Visits, followed.Entered is { Count: > 0 });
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
        if (pictures is not null)
        {
            pictures.Alarm.Set(frame);
            pictures.Change.CopyFrom(detector.RecentFrame(subject.ChangeFrame));
            detector.CopyMask(subject.Id, pictures.Mask);
        }

        return recorder.Start(record, latest, pictures);
    }

    private void TakeMaskIfDue(Followed followed, IDetector detector, CapturedFrame frame)
    {
        (StorageSettings limits, MovingObject subject) = (storage(), followed.Subject!.Value);
        bool due = followed.MasksTaken < limits.LaterMasks && frame.Time - followed.LastMaskTime >= limits.MaskInterval;
        if (!due || !limits.SaveEvents || shedder.SkipsLaterMasks)
            return;

        // The last buffer is kept for a new alarm, which matters more.
        if (subject.Box.IsEmpty || recorder.Pictures.Available < 2 || recorder.Pictures.TryRent() is not { } pictures)
            return;
        detector.CopyMask(subject.Id, pictures.Mask);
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
        ending.Best?.Finish(ending.Visits);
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

        public BestView? Best { get; set; }

        /// <summary>The zones that it has entered and that are yet to be announced.</summary>
        public List<string>? Entered { get; set; }

        public int MasksTaken { get; set; }

        public TimeSpan LastMaskTime { get; set; } = sourceTime;
    }
}
