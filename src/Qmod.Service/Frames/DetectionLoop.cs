using Qmod.Capture;
using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The detection thread. It waits for nothing but frames, and a quiet frame allocates nothing.</summary>
internal sealed class DetectionLoop(FrameMailbox mailbox, EventTracker tracker, FrameMeter meter) : IDisposable
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromSeconds(0.25);

    private volatile DetectorSettings settings = new();
    private TaskCompletionSource<Snapshot>? snapshotRequest;
    private Detector? detector;
    private TimeSpan lastTime;

    /// <summary>Taken up at the next frame. Equal settings leave the detector and its open events alone.</summary>
    public DetectorSettings Settings
    {
        get => settings;
        set => settings = SameDetection(settings, value) ? settings : value;
    }

    /// <summary>Handles the next frame, or the lack of one.</summary>
    /// <returns>False once the source has finished.</returns>
    public bool Step()
    {
        Delivery delivery = mailbox.Receive(IdleWait);
        if (delivery == Delivery.Frame)
            Watch(mailbox.Received);
        else if (delivery == Delivery.Nothing)
            tracker.Idle();
        else
            Close(ReasonFor(delivery));
        return delivery != Delivery.SourceFinished;
    }

    /// <summary>The next frame, with the masks of the objects in it. Safe from any thread.</summary>
    public Task<Snapshot> RequestSnapshot()
    {
        TaskCompletionSource<Snapshot> request = new(TaskCreationOptions.RunContinuationsAsynchronously);
        return (Interlocked.CompareExchange(ref snapshotRequest, request, null) ?? request).Task;
    }

    public void Dispose() => Close(EndReason.Stopped);

    private void Watch(CapturedFrame frame)
    {
        DetectorSettings wanted = settings;
        FrameBuffer picture = frame.Picture;
        if (detector is not null && !ReferenceEquals(detector.Settings, wanted))
            Close(EndReason.Reloaded);
        if (detector is not null && (detector.InputWidth != picture.Width || detector.InputHeight != picture.Height))
            Close(EndReason.CameraLost);
        if (detector is null)
            (detector, lastTime) = (new Detector(picture.Width, picture.Height, wanted), frame.Time);

        lastTime = frame.Time > lastTime ? frame.Time : lastTime;
        ReadOnlySpan<DetectorEvent> events = detector.Process(picture.View, lastTime);
        meter.Record(detector, frame.CapturedAt, Camera.Now);
        tracker.Follow(detector, events, frame);
        if (snapshotRequest is not null)
            Interlocked.Exchange(ref snapshotRequest, null)!.SetResult(Snapshot.Take(detector, picture.View));
    }

    private void Close(EndReason reason)
    {
        tracker.EndAll(reason);
        meter.Reset();
        detector?.Dispose();
        detector = null;
    }

    private static EndReason ReasonFor(Delivery ending) => ending switch
    {
        Delivery.SourceLost => EndReason.CameraLost,
        Delivery.SourceReplaced => EndReason.Reloaded,
        _ => EndReason.Stopped,
    };

    // The record's own equality compares its lists by reference.
    private static bool SameDetection(DetectorSettings first, DetectorSettings second) =>
        first == second with { Zones = first.Zones, IgnoreAreas = first.IgnoreAreas, IgnoreMask = first.IgnoreMask }
        && first.Zones.Select(zone => zone.Name).SequenceEqual(second.Zones.Select(zone => zone.Name))
        && SameOutlines([.. first.Zones.Select(zone => zone.Outline)], [.. second.Zones.Select(zone => zone.Outline)])
        && SameOutlines(first.IgnoreAreas, second.IgnoreAreas)
        && first.IgnoreMask?.Width == second.IgnoreMask?.Width
        && (first.IgnoreMask?.Pixels ?? default).Span.SequenceEqual((second.IgnoreMask?.Pixels ?? default).Span);

    private static bool SameOutlines(IReadOnlyList<Polygon> first, IReadOnlyList<Polygon> second) =>
        first.Count == second.Count && first.Zip(second).All(pair => pair.First.Corners.SequenceEqual(pair.Second.Corners));
}
