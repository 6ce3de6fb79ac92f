using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The events that inputs start. They need no camera, and wait only briefly for its next frame.</summary>
/// <remarks>The <see cref="EventTracker"/> uses it under its lock.</remarks>
internal sealed class InputEvents(EventRecorder recorder, VisitEvents visitEvents, VisitTracker visits)
{
    private static readonly TimeSpan PicturePatience = TimeSpan.FromSeconds(0.5);

    private readonly List<Triggered> open = [];
    private (long Frame, string Camera, int Width, int Height) latest = (0, "", 0, 0);

    /// <returns>False if this input's last event is still open.</returns>
    public bool Trigger(SensorSettings sensor, TimeSpan now)
    {
        if (open.Exists(each => each.Input == sensor.Name))
            return false;
        open.Add(new Triggered(sensor.Name, visits.AdmitInput(sensor.Zone is null ? [] : [sensor.Zone], new(latest.Frame, now))));
        return true;
    }

    public void Show(CapturedFrame frame, Moment moment)
    {
        latest = (moment.Frame, frame.Origin.Name, frame.Picture.Width, frame.Picture.Height);
        foreach (Triggered each in open)
        {
            each.Event ??= Start(each, frame);

            // A slow camera, a busy board or a camera that comes back gives its first frame after the event has started.
            if (!each.HasPicture && recorder.Views.TryRent() is { } view)
            {
                view.Set(frame);
                recorder.ReplaceBest(each.Event, view);
                each.HasPicture = true;
            }
        }
    }

    /// <returns>Whether any has left.</returns>
    public bool Tick(TimeSpan now, TimeSpan longest, Func<string, Sensor?> findSensor)
    {
        bool hasAnyLeft = false;
        foreach (Triggered each in open)
        {
            bool isActive = findSensor(each.Input) is { IsActive: true };
            if (now - each.At >= PicturePatience)
                each.Event ??= Start(each, frame: null);
            if (isActive && now - each.At < longest)
                continue;
            Leave(each, now, isActive ? EndReason.MaxLength : EndReason.Finished);
            hasAnyLeft = true;
        }

        return hasAnyLeft;
    }

    /// <returns>Whether there were any.</returns>
    public bool LetAllGo(TimeSpan now, EndReason reason)
    {
        foreach (Triggered each in open)
            Leave(each, now, reason);
        return open.Count > 0;
    }

    public void EndGone()
    {
        foreach (Triggered each in open)
        {
            if (each.Ending is { } reason)
                recorder.End(each.Event!, each.Visitor.Moved, reason, each.Zones);
        }

        open.RemoveAll(static each => each.Ending is not null);
    }

    private void Leave(Triggered trigger, TimeSpan now, EndReason reason)
    {
        trigger.Event ??= Start(trigger, frame: null);
        (trigger.Ending, trigger.Visitor.Moved) = (reason, new Moment(latest.Frame, now));
        visits.Leave(trigger.Visitor);
    }

    private OpenEvent Start(Triggered trigger, CapturedFrame? frame)
    {
        Moment moment = new(latest.Frame, trigger.At);
        EventPictures? pictures = frame is null ? null : recorder.Pictures.TryRent();
        pictures?.Alarm.Set(frame);
        trigger.HasPicture = pictures is not null;
        EventRecord record = recorder.NewRecord(EventKind.Motion, moment, frame) with
        {
            Camera = latest.Camera,
            Width = latest.Width,
            Height = latest.Height,
            Input = trigger.Input,
            Zones = trigger.Zones,
        };
        OpenEvent started = visitEvents.Start(trigger.Visitor, record, moment, pictures);
        recorder.Enter(started, trigger.Zones, trigger.Zones);
        recorder.Present(started, trigger.Zones);
        return started;
    }

    private sealed class Triggered(string input, Visitor visitor)
    {
        public string Input => input;

        public Visitor Visitor => visitor;

        public IReadOnlyList<string> Zones => visitor.Traits.Zones;

        public TimeSpan At => visitor.StartedAt;

        public OpenEvent? Event { get; set; }

        public bool HasPicture { get; set; }

        public EndReason? Ending { get; set; }
    }
}
