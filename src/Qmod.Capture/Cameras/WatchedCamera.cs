using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>
/// What every camera shares: stall detection, the count of broken frames, the rate limit, an advancing clock and
/// the orientation.
/// </summary>
public abstract class WatchedCamera(string name, CameraSettings settings) : Camera
{
    private static readonly TimeSpan SmallestStep = TimeSpan.FromMicroseconds(1);

    private readonly RateLimiter limiter = new(settings.FramesPerSecond);
    private readonly FrameTurner turner = new(settings.Orientation);
    private TimeSpan? lastTime;
    private bool isCancelled, isDisposed;

    public override string Name => name;

    protected CameraSettings Settings => settings;

    /// <summary>What to tell someone whose camera has stalled.</summary>
    protected abstract string StallAdvice { get; }

    /// <summary>Frames still come, and the next key frame will mend them. That gets as long as a start does.</summary>
    protected virtual bool AwaitsKeyFrame => false;

    public sealed override bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        try
        {
            if (!isCancelled)
            {
                frame = turner.Turn(Read(out time, cancellation));
                return true;
            }
        }
        catch (Exception error)
            when (error is OperationCanceledException or CaptureException && cancellation.IsCancellationRequested)
        {
            // The signal that cancels often ends a child program too, which is then no fault.
            isCancelled = true;
        }

        frame = default;
        time = default;
        return false;
    }

    public sealed override void Dispose()
    {
        if (!isDisposed)
            Close();
        isDisposed = true;
    }

    /// <summary>Waits for the next frame, whole or not. It may give up early.</summary>
    /// <returns>When the frame was captured, or null if none came.</returns>
    /// <exception cref="TimeoutException">Nothing came within <paramref name="patience"/>, and the source is spent.</exception>
    protected abstract TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation);

    /// <summary>Gives the frame last received, or false if it is broken.</summary>
    protected abstract bool TryDecode(out FrameView frame);

    protected abstract void Close();

    private FrameView Read(out TimeSpan time, CancellationToken cancellation)
    {
        TimeSpan limit = lastTime is null ? settings.StartTimeout : settings.StallTimeout, deadline = Now + limit;
        long brokenBefore = BrokenFrames;
        try
        {
            // A frame may be waiting after the process was paused, so the deadline is judged after one more look.
            for (bool isLate = false; !isLate;)
            {
                cancellation.ThrowIfCancellationRequested();
                isLate = Now >= deadline;
                if (Receive(isLate ? TimeSpan.Zero : deadline - Now, cancellation) is not { } captured)
                    continue;
                if (AwaitsKeyFrame && limit < settings.StartTimeout)
                    (deadline, limit) = (deadline - limit + settings.StartTimeout, settings.StartTimeout);
                if (!limiter.IsDue(captured))
                {
                    (deadline, isLate) = (Now + limit, false);
                }
                else if (TryDecode(out FrameView frame))
                {
                    limiter.Spend();
                    lastTime = time = captured <= lastTime ? lastTime.Value + SmallestStep : captured;
                    return frame;
                }
                else
                {
                    BrokenFrames++;
                }
            }
        }
        catch (TimeoutException)
        {
            // The same stall, noticed by the source.
        }

        string symptom = BrokenFrames > brokenBefore ? "only broken frames" : "no frame";
        throw new CaptureException($"{Name}: stalled: {symptom} for {limit.TotalSeconds:0.###} s; {StallAdvice}.");
    }
}
