using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The detection thread. It waits for nothing but frames, and a quiet frame allocates nothing.</summary>
internal sealed class DetectionLoop(
    ServiceOptions options, FrameMailbox mailbox, EventTracker objects, CameraWatch camera, FrameMeter meter, LoadShedder shedder)
    : IDisposable
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromSeconds(0.25);

    private volatile DetectorSettings settings = new();
    private readonly Snapshot snapshot = new();
    private TaskCompletionSource<Snapshot>? snapshotRequest;
    private IDetector? detector;
    private DetectorSettings? adopted;
    private TimeSpan lastTime;
    private volatile int narrowedWidth;

    /// <summary>Taken up at the next frame. Only another working width ends the open events.</summary>
    public DetectorSettings Settings
    {
        get => settings;
        set => settings = value;
    }

    /// <summary>The working width in use, which is lower than the settings' while load is shed.</summary>
    public int Width => narrowedWidth > 0 ? narrowedWidth : settings.WorkingWidth;

    /// <summary>Handles the next frame, or the lack of one.</summary>
    public void Step()
    {
        if (mailbox.Receive(IdleWait, out SourceEnd? end) is { } frame)
        {
            Watch(frame);
        }
        else if (end is not null)
        {
            Close(end.Problem is null ? EndReason.Reloaded : EndReason.CameraLost);
            if (end.Problem is not null)
                camera.Lose(end.Problem);
        }
    }

    /// <summary>The next frame, with the masks of the objects in it. Safe from any thread.</summary>
    public Task<Snapshot> RequestSnapshot()
    {
        TaskCompletionSource<Snapshot> request = new(TaskCreationOptions.RunContinuationsAsynchronously);
        return (Interlocked.CompareExchange(ref snapshotRequest, request, null) ?? request).Task;
    }

    public void Dispose()
    {
        Close(EndReason.Stopped);
        camera.Stop();
    }

    private void Watch(CapturedFrame frame)
    {
        DetectorSettings wanted = SettingsToUse();
        FrameBuffer picture = frame.Picture;
        if (detector is not null && !ReferenceEquals(detector.Settings, wanted) && !detector.TryAdopt(wanted))
            Discard(EndReason.Reloaded);
        if (detector is not null && (detector.InputWidth != picture.Width || detector.InputHeight != picture.Height))
            Close(EndReason.CameraLost);
        if (detector is null)
        {
            (detector, lastTime) = (options.CreateDetector(picture.Width, picture.Height, wanted), frame.Time);
            detector.Camera = camera.KnownOf(frame.Origin);
        }

        lastTime = frame.Time > lastTime ? frame.Time : lastTime;
        detector.Process(picture.View, lastTime);
        TimeSpan decidedAt = options.Clock.Now();
        objects.Follow(detector, frame);
        camera.Follow(detector, frame);
        meter.Record(detector, frame.CapturedAt, decidedAt);
        if (snapshotRequest is not null && snapshot.TryTake(detector, picture.View))
            Interlocked.Exchange(ref snapshotRequest, null)!.SetResult(snapshot);
    }

    /// <summary>Shedding and recovering wait until no object is in view, so that they end no event.</summary>
    private DetectorSettings SettingsToUse()
    {
        DetectorSettings wanted = settings;
        int narrowed = detector is null || detector.Objects.IsEmpty ? shedder.Width ?? 0 : narrowedWidth;
        narrowed = narrowed < wanted.WorkingWidth ? narrowed : 0;
        if (detector is not null && ReferenceEquals(adopted, wanted) && narrowed == narrowedWidth)
            return detector.Settings;
        (adopted, narrowedWidth) = (wanted, narrowed);
        return narrowed > 0 ? wanted with { WorkingWidth = narrowed } : wanted;
    }

    private void Close(EndReason reason)
    {
        Discard(reason);
        meter.Reset();
    }

    private void Discard(EndReason reason)
    {
        objects.EndAll(reason);
        detector?.Dispose();
        detector = null;
    }
}
