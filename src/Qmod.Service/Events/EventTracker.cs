using System.Numerics;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Turns the detector's objects into events, on the detection thread. Outputs are always told first.</summary>
internal sealed class EventTracker(
    OutputBank outputs, EventRecorder recorder, FaultBoard faults, TimeProvider clock, Func<string> cameraName)
{
    private readonly List<OpenEvent> open = [];

    // Keeps a frame that is being decided from switching a relay on just after disarming.
    private readonly Lock arming = new();
    private OpenEvent? cameraEvent;
    private DetectorSettings settings = new();
    private (long Number, TimeSpan Time, TimeSpan CapturedAt) latest;
    private uint occupiedZones;
    private volatile bool armed;

    /// <summary>May be set from any thread. While it is false, objects raise no event.</summary>
    public bool Armed
    {
        get => armed;
        set
        {
            lock (arming)
            {
                armed = value;
                if (!value)
                    ReleaseOutputs(atOnce: true);
            }
        }
    }

    public StorageSettings Storage { get; set; } = new();

    /// <summary>The zones that objects are in; null when there is no object. A new list marks each change.</summary>
    public IReadOnlyList<string>? Motion { get; private set; }

    public void Follow(Detector detector, ReadOnlySpan<DetectorEvent> events, CapturedFrame frame)
    {
        (settings, latest) = (detector.Settings, (detector.Statistics.Frame, frame.Time, frame.CapturedAt));
        if (armed)
            FollowObjects(detector, frame);
        else
            EndObjects(EndReason.Disarmed);

        foreach (DetectorEvent happened in events)
        {
            if (happened.Kind == DetectorEventKind.CameraCovered)
                StartCameraEvent(EventKind.CameraCovered, frame);
            else if (happened.Kind == DetectorEventKind.CameraFrozen)
                StartCameraEvent(EventKind.CameraFrozen, frame);
            else if (happened.Kind == DetectorEventKind.CameraRestored)
                EndCameraEvent(EndReason.Finished);
        }
    }

    /// <summary>Lets disarming take effect between frames.</summary>
    public void Idle()
    {
        if (!armed)
            EndObjects(EndReason.Disarmed);
    }

    public void EndAll(EndReason reason)
    {
        // An output that is only being held on goes safe too, unless the service is merely changing its settings.
        lock (arming)
            ReleaseOutputs(atOnce: reason != EndReason.Reloaded);
        EndObjects(reason);
        EndCameraEvent(reason);
    }

    private void FollowObjects(Detector detector, CapturedFrame frame)
    {
        ReadOnlySpan<MovingObject> objects = detector.Objects;
        lock (arming)
            TellOutputs(armed ? objects : []);
        for (int i = open.Count - 1; i >= 0; i--)
        {
            if (!Contains(objects, open[i].ObjectId))
            {
                bool tooLong = latest.Time - open[i].SourceTime >= settings.MaximumEventLength;
                End(open[i], tooLong ? EndReason.MaxLength : EndReason.Finished);
                open.RemoveAt(i);
            }
        }

        foreach (MovingObject subject in objects)
        {
            if (Find(subject.Id) is { } known)
                Continue(known, detector, subject);
            else
                Start(detector, subject, frame);
        }
    }

    private void TellOutputs(ReadOnlySpan<MovingObject> objects)
    {
        uint zones = 0;
        uint? newcomerZones = null;
        foreach (MovingObject subject in objects)
        {
            zones |= subject.Zones;
            if (Find(subject.Id) is null)
                newcomerZones = (newcomerZones ?? 0) | subject.Zones;
        }

        if (newcomerZones is null && zones == occupiedZones && objects.IsEmpty == Motion is null)
            return;
        (occupiedZones, Motion) = (zones, objects.IsEmpty ? null : Names(zones));
        outputs.SetMotion(Motion, newcomerZones is { } entered ? Names(entered) : null);
    }

    private void ReleaseOutputs(bool atOnce)
    {
        (occupiedZones, Motion) = (0, null);
        if (atOnce)
            outputs.CutDetection();
        else
            outputs.SetMotion(null);
    }

    private void Start(Detector detector, MovingObject subject, CapturedFrame frame)
    {
        EventRecord record = NewRecord(EventKind.Motion, frame);
        record = record with
        {
            ChangeTime = ToMilliseconds(record.Time - (frame.Time - subject.ChangeTime)),
            ChangeFrame = subject.ChangeFrame,
            LogLambda = FrameMeter.Rounded(subject.LogLambda),
            Threshold = FrameMeter.Rounded(settings.Threshold),
            Box = BoxOf(subject.Box),
            Area = Math.Round(subject.Area, 5),
            Zones = Names(subject.Zones),
        };
        EventPictures? pictures = recorder.Pictures.TryRent();
        pictures?.CopyAlarm(frame.Picture.View);
        pictures?.CopyChange(detector.RecentFrame(subject.ChangeFrame));
        pictures?.RenderMask(detector, subject.Id);
        open.Add(new OpenEvent(record, frame.CapturedAt, frame.Time) { ObjectId = subject.Id, VisitedZones = subject.Zones });
        recorder.Start(open[^1], pictures);
    }

    private void Continue(OpenEvent known, Detector detector, MovingObject subject)
    {
        known.VisitedZones |= subject.Zones;
        StorageSettings storage = Storage;
        bool due = known.MasksTaken < storage.LaterMasks && latest.Time - known.LastMaskTime >= storage.MaskInterval;
        if (!due || !storage.SaveEvents)
            return;

        // The last buffer is kept for a new alarm, which matters more.
        if (subject.Box.IsEmpty || recorder.Pictures.Available < 2 || recorder.Pictures.TryRent() is not { } pictures)
            return;
        pictures.RenderMask(detector, subject.Id);
        known.LastMaskTime = latest.Time;
        string name = EventLayout.LaterMask(++known.MasksTaken);
        recorder.AddMask(
            known, new LaterMask(name, latest.Number, Age(known), BoxOf(subject.Box), Math.Round(subject.Area, 5)), pictures);
    }

    private void EndObjects(EndReason reason)
    {
        foreach (OpenEvent ending in open)
            End(ending, reason);
        open.Clear();
    }

    private void StartCameraEvent(EventKind kind, CapturedFrame frame)
    {
        EndCameraEvent(EndReason.Finished);
        ReportCamera(kind, kind == EventKind.CameraCovered
            ? "The picture has lost its detail. Check whether the lens is covered, misted or blinded."
            : "The camera repeats one picture. Check its cable and its power, or restart it.");
        EventPictures? pictures = recorder.Pictures.TryRent();
        pictures?.CopyAlarm(frame.Picture.View);
        cameraEvent = new OpenEvent(NewRecord(kind, frame), frame.CapturedAt, frame.Time);
        recorder.Start(cameraEvent, pictures);
    }

    private void EndCameraEvent(EndReason reason)
    {
        if (cameraEvent is null)
            return;
        ReportCamera(cameraEvent.Record.Kind, problem: null);
        End(cameraEvent, reason);
        cameraEvent = null;
    }

    private void ReportCamera(EventKind kind, string? problem) => faults.Report(
        kind == EventKind.CameraCovered ? FaultKind.CameraCovered : FaultKind.CameraFrozen,
        kind == EventKind.CameraCovered ? "camera covered" : "camera frozen",
        problem);

    private void End(OpenEvent ending, EndReason reason) =>
        recorder.End(
            ending, new EventEnd(WallTime(latest.CapturedAt), latest.Number, Age(ending), reason), Names(ending.VisitedZones));

    private EventRecord NewRecord(EventKind kind, CapturedFrame frame) => new()
    {
        Kind = kind,
        Time = WallTime(frame.CapturedAt),
        Frame = latest.Number,
        Camera = cameraName(),
        Width = frame.Picture.Width,
        Height = frame.Picture.Height,
    };

    private OpenEvent? Find(int objectId)
    {
        foreach (OpenEvent candidate in open)
        {
            if (candidate.ObjectId == objectId)
                return candidate;
        }

        return null;
    }

    private static bool Contains(ReadOnlySpan<MovingObject> objects, int objectId)
    {
        foreach (MovingObject subject in objects)
        {
            if (subject.Id == objectId)
                return true;
        }

        return false;
    }

    private List<string> Names(uint zones)
    {
        List<string> names = [];
        for (; zones != 0 && BitOperations.TrailingZeroCount(zones) < settings.Zones.Count; zones &= zones - 1)
            names.Add(settings.Zones[BitOperations.TrailingZeroCount(zones)].Name);
        return names;
    }

    private double Age(OpenEvent known) => Math.Round(Math.Max(0, (latest.Time - known.SourceTime).TotalSeconds), 3);

    private DateTimeOffset WallTime(TimeSpan moment) => ToMilliseconds(clock.GetUtcNow() - (Camera.Now - moment));

    private static DateTimeOffset ToMilliseconds(DateTimeOffset time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds());

    private static EventBox BoxOf(Box box) => new(box.Left, box.Top, box.Width, box.Height);
}
