using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The events that inputs start. They need no camera, and wait only briefly for its next frame.</summary>
/// <remarks>The <see cref="EventTracker"/> uses it under its lock.</remarks>
internal sealed class InputEvents(EventRecorder recorder)
{
    private static readonly TimeSpan PicturePatience = TimeSpan.FromSeconds(0.5);

    private readonly List<Triggered> open = [];
    private (long Frame, string Camera, int Width, int Height) latest = (0, "", 0, 0);
    private long lastId;

    public bool IsAnyOpen => open.Count > 0;

    public IEnumerable<Mover> Movers => open.Select(each => new Mover(each.Id, each.Zones, each.Zones));

    /// <returns>False if this input's last event is still open.</returns>
    public bool Trigger(SensorSettings sensor, TimeSpan now)
    {
        if (open.Exists(each => each.Input == sensor.Name))
            return false;
        open.Add(new Triggered(--lastId, sensor.Name, sensor.Zone is null ? [] : [sensor.Zone], now));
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

    /// <returns>Whether any is due to end.</returns>
    public bool Tick(TimeSpan now, TimeSpan longest, Func<string, Sensor?> findSensor)
    {
        bool isAnyDue = false;
        foreach (Triggered each in open)
        {
            if (now - each.At >= PicturePatience)
                each.Event ??= Start(each, frame: null);
            each.Ending = findSensor(each.Input) is not { IsActive: true } ? EndReason.Finished
                : now - each.At >= longest ? EndReason.MaxLength
                : null;
            isAnyDue |= each.Ending is not null;
        }

        return isAnyDue;
    }

    /// <param name="reason">Ends them all; null for those that are due.</param>
    /// <param name="publish">Called once they no longer count, and before they are recorded.</param>
    public void End(TimeSpan now, EndReason? reason, Action publish)
    {
        List<Triggered> ending = open.FindAll(each => (reason ?? each.Ending) is not null);
        open.RemoveAll(ending.Contains);
        publish();
        foreach (Triggered each in ending)
            recorder.End(each.Event ?? Start(each, null), new(latest.Frame, now), (reason ?? each.Ending)!.Value, each.Zones);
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
        OpenEvent started = recorder.Start(record, moment, pictures);
        recorder.Enter(started, trigger.Zones, trigger.Zones);
        recorder.Present(started, trigger.Zones);
        return started;
    }

    private sealed class Triggered(long id, string input, string[] zones, TimeSpan at)
    {
        public long Id { get; } = id;

        public string Input { get; } = input;

        public string[] Zones { get; } = zones;

        public TimeSpan At { get; } = at;

        public OpenEvent? Event { get; set; }

        public bool HasPicture { get; set; }

        public EndReason? Ending { get; set; }
    }
}
