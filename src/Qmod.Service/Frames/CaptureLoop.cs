using System.Runtime.ExceptionServices;
using Qmod.Capture;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The capture thread: it reads the camera into the mailbox, and opens it again after any fault, for ever.</summary>
internal sealed class CaptureLoop(ServiceOptions options, FrameMailbox mailbox, FaultBoard faults, ServiceLog log) : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.25), LongestPause = TimeSpan.FromSeconds(10);

    private readonly LogLimiter openings = new(options.Clock);
    private readonly Lock gate = new();
    private CancellationTokenSource session = new();
    private CameraSettings settings = new();
    private Thread? thread;
    private bool stopping;
    private TimeSpan lastSignOfLife = Camera.Now;

    public ServiceState State { get; private set; }

    /// <summary>Without passwords.</summary>
    public string CameraName { get; private set; } = "";

    public long BrokenFrames { get; private set; }

    public long DroppedFrames { get; private set; }

    /// <summary>What ended a lock-step run early.</summary>
    public ExceptionDispatchInfo? EndedBy { get; private set; }

    /// <summary>
    /// A missing camera fails quickly. Silence well past its time-outs means that a call into a driver has hung.
    /// </summary>
    public bool IsHung(TimeSpan now) =>
        now - lastSignOfLife > settings.StartTimeout + settings.StallTimeout + TimeSpan.FromMinutes(1);

    /// <summary>Starts capturing, or changes camera if the settings differ.</summary>
    public void Use(CameraSettings wanted)
    {
        lock (gate)
        {
            if (thread is null)
            {
                (settings, CameraName) = (wanted, wanted.DisplayName);
                thread = new Thread(Run) { Name = "capture", IsBackground = true };
                thread.Start();
            }
            else if (wanted != settings)
            {
                settings = wanted;
                session.Cancel();
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            stopping = true;
            session.Cancel();
        }

        mailbox.Close();
        thread?.Join(TimeSpan.FromSeconds(5));
    }

    private void Run()
    {
        TimeSpan pause = FirstPause;
        while (NextAttempt() is var (camera, cancellation))
        {
            TimeSpan began = lastSignOfLife = Camera.Now;
            Exception? fault = null;
            try
            {
                Capture(camera, cancellation);
            }
            catch (Exception exception)
            {
                fault = exception;
            }

            if (options.LockStep)
            {
                EndedBy = fault is null ? null : ExceptionDispatchInfo.Capture(fault);
                mailbox.EndSource(Delivery.SourceFinished);
                return;
            }

            if (cancellation.IsCancellationRequested)
            {
                pause = FirstPause;
                continue;
            }

            // Only a camera that ran for a while earns a quick retry; one that fails after each first frame is backed off from.
            pause = State == ServiceState.Watching && Camera.Now - began > 3 * LongestPause ? FirstPause : pause;
            State = ServiceState.NoCamera;
            faults.Report(
                FaultKind.Camera, "camera", fault is null ? $"{camera.DisplayName} has ended." : Failure.Describe(fault));
            lastSignOfLife = Camera.Now;
            cancellation.WaitHandle.WaitOne(pause);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }
    }

    private (CameraSettings, CancellationToken)? NextAttempt()
    {
        lock (gate)
        {
            if (stopping)
                return null;
            if (session.IsCancellationRequested)
            {
                session.Dispose();
                (session, CameraName) = (new CancellationTokenSource(), settings.DisplayName);
            }

            return (settings, session.Token);
        }
    }

    private void Capture(CameraSettings wanted, CancellationToken cancellation)
    {
        using IFrameSource source = options.OpenSource(wanted);
        Camera? camera = source as Camera;
        (long brokenBefore, long droppedBefore) = (BrokenFrames, DroppedFrames);
        try
        {
            bool first = true;
            while (!cancellation.IsCancellationRequested && source.TryRead(out FrameView frame, out TimeSpan time, cancellation))
            {
                TimeSpan now = lastSignOfLife = Camera.Now;
                if (first)
                    Announce(wanted, camera, frame);
                first = false;
                (BrokenFrames, DroppedFrames) =
                    (brokenBefore + (camera?.BrokenFrames ?? 0), droppedBefore + (camera?.DroppedFrames ?? 0));
                mailbox.Send(frame, time, camera is not null && time < now ? time : now);
            }
        }
        finally
        {
            // Outputs go safe before the source is closed, which can take seconds.
            if (!options.LockStep)
                mailbox.EndSource(cancellation.IsCancellationRequested ? Delivery.SourceReplaced : Delivery.SourceLost);
        }
    }

    private void Announce(CameraSettings wanted, Camera? camera, in FrameView frame)
    {
        if (FrameLimits.Objection(frame.Width, frame.Height, Detection.Detector.MinimumInputSide) is { } objection)
            throw new CaptureException($"{wanted.DisplayName}: {objection}");
        (State, CameraName) = (ServiceState.Watching, camera?.Name ?? wanted.DisplayName);
        faults.Report(FaultKind.Camera, "camera", null);
        if (openings.Admit($"Watching {CameraName}: {camera?.Mode ?? $"{frame.Width}x{frame.Height}"}.") is { } line)
            log.Info(line);
    }
}
