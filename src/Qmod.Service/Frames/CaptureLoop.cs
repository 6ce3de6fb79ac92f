using Qmod.Capture;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The capture thread: it reads the camera into the mailbox, and opens it again after any fault, for ever.</summary>
internal sealed class CaptureLoop(
    CameraSettings settings, ServiceOptions options, FrameMailbox mailbox, VideoRecorder video, ServiceLog log) : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.25), LongestPause = TimeSpan.FromSeconds(10);

    /// <summary>A late frame may take this share of its own interval, so a backlog always shrinks.</summary>
    private const double CatchUpShare = 0.75;

    private static readonly TimeSpan LongestCatchUpWait = TimeSpan.FromSeconds(0.1);

    private readonly TimeProvider clock = options.Clock;
    private readonly QuietLog openings = new(log.Info, options.Clock);
    private readonly Lock gate = new();
    private CancellationTokenSource session = new();
    private Thread? thread;
    private bool stopping;
    private int cameraNumber;
    private TimeSpan lastSignOfLife = options.Clock.Now(), pause = FirstPause;

    /// <summary>Without passwords.</summary>
    public string CameraName { get; private set; } = settings.DisplayName;

    public string? CameraMode { get; private set; }

    public double? SensorShare { get; private set; }

    public long BrokenFrames { get; private set; }

    public long DroppedFrames { get; private set; }

    public FrameTap Tap { get; } = new();

    /// <summary>
    /// A missing camera fails quickly. Silence well past its time-outs means that a call into a driver has hung.
    /// </summary>
    public bool IsHung(TimeSpan now) =>
        now - lastSignOfLife > settings.StartTimeout + settings.StallTimeout + TimeSpan.FromMinutes(1);

    public void Start()
    {
        thread = new Thread(Run) { Name = "capture", IsBackground = true };
        thread.Start();
    }

    /// <summary>Opens the camera again if the settings differ. Another path to the same camera is no difference.</summary>
    public void Use(CameraSettings wanted)
    {
        (string before, string after) = (settings.Source, wanted.Source);
        bool isSameCamera = before == after || (before is ['/', ..] && after is ['/', ..] && FileIdentity.AreSame(before, after));
        lock (gate)
        {
            bool differs = !isSameCamera || settings != wanted with { Source = settings.Source };
            (settings, cameraNumber) = (wanted, cameraNumber + (isSameCamera ? 0 : 1));
            if (differs)
                session.Cancel();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            stopping = true;
            session.Cancel();
        }

        thread?.Join(TimeSpan.FromSeconds(5));
    }

    private void Run()
    {
        while (NextAttempt() is var (camera, number, cancellation))
        {
            TimeSpan began = lastSignOfLife = clock.Now();
            IFrameSource? source = null;
            string problem = $"{camera.DisplayName} has ended.";
            try
            {
                Capture(source = options.OpenSource(camera), camera, number, cancellation);
            }
            catch (Exception exception)
            {
                problem = Failure.Describe(exception);
            }

            // Only a camera that ran for a while earns a quick retry; one that fails after each first frame is backed off from.
            pause = lastSignOfLife - began > 3 * LongestPause ? FirstPause : pause;
            Task retry = Task.Delay(pause, clock, cancellation);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;

            // Outputs go safe before the source is closed, which can take seconds.
            mailbox.EndSource(cancellation.IsCancellationRequested ? null : problem);
            Close(source);
            lastSignOfLife = clock.Now();
            Task.WaitAny([retry], CancellationToken.None);
        }
    }

    private (CameraSettings, int, CancellationToken)? NextAttempt()
    {
        lock (gate)
        {
            if (stopping)
                return null;
            if (session.IsCancellationRequested)
            {
                session.Dispose();
                (session, CameraName, pause) = (new CancellationTokenSource(), settings.DisplayName, FirstPause);
            }

            return (settings, cameraNumber, session.Token);
        }
    }

    private void Capture(IFrameSource source, CameraSettings wanted, int number, CancellationToken cancellation)
    {
        Camera? camera = source as Camera;
        (long brokenBefore, long droppedBefore) = (BrokenFrames, DroppedFrames);
        TimeSpan? last = null;
        try
        {
            while (!cancellation.IsCancellationRequested && source.TryRead(out FrameView frame, out TimeSpan time, cancellation))
            {
                TimeSpan now = lastSignOfLife = clock.Now(), capturedAt = camera is not null && time < now ? time : now;
                if (last is null)
                    Announce(wanted, camera, frame);
                Count();
                mailbox.Send(
                    frame, time, capturedAt, new FrameOrigin(CameraName, number), Patience(now - capturedAt, time - last));
                video.Offer(frame, capturedAt);
                Tap.Offer(frame, time);
                last = time;
            }
        }
        finally
        {
            Count();
        }

        void Count() => (BrokenFrames, DroppedFrames) =
            (brokenBefore + (camera?.BrokenFrames ?? 0), droppedBefore + (camera?.DroppedFrames ?? 0));
    }

    /// <summary>
    /// A frame that is older than its interval is one of a burst. Those are watched in turn, as far as the detector is faster
    /// than the camera. A fresh frame waits for nothing.
    /// </summary>
    private static TimeSpan Patience(TimeSpan age, TimeSpan? interval) => age > interval
        ? new TimeSpan(Math.Min((interval.Value * CatchUpShare).Ticks, LongestCatchUpWait.Ticks))
        : default;

    private void Announce(CameraSettings wanted, Camera? camera, in FrameView frame)
    {
        if (FrameLimits.Objection(frame.Width, frame.Height, Detection.Detector.MinimumInputSide) is { } objection)
            throw new CaptureException($"{wanted.DisplayName}: {objection}");
        CameraName = camera?.Name ?? wanted.DisplayName;
        (CameraMode, SensorShare) = (camera?.Mode, camera?.SensorShare is { } share ? Math.Round(share, 2) : null);
        openings.Note($"Watching {CameraName}: {camera?.Mode ?? $"{frame.Width}x{frame.Height}"}.");
    }

    private void Close(IFrameSource? source)
    {
        try
        {
            source?.Dispose();
        }
        catch (Exception exception)
        {
            openings.Note($"{CameraName} did not close properly. {Failure.Describe(exception)}");
        }
    }
}
