using System.Diagnostics;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The source has closed, or could not be opened. Any later frame is from a new one.</summary>
/// <param name="Problem">Null if it was closed only to take up new settings.</param>
internal sealed record SourceEnd(string? Problem);

/// <summary>Hands frames from the capture thread to the detection thread. The newest frame wins.</summary>
internal sealed class FrameMailbox
{
    private readonly object gate = new();
    private readonly CapturedFrame.Pool pool = new();
    private readonly CapturedFrame.Hold waiting = new(), received = new();
    private bool woken;
    private SourceEnd? ending;

    public long Overtaken { get; private set; }

    /// <summary>For how long in all the receiver has waited for frames.</summary>
    public TimeSpan IdleTime { get; private set; }

    private bool HasFrame => waiting.Frame is not null;

    /// <param name="patience">How long a frame that is still waiting gets to be taken, before this one overtakes it.</param>
    public void Send(in FrameView frame, TimeSpan time, TimeSpan capturedAt, FrameOrigin origin, TimeSpan patience = default)
    {
        lock (gate)
        {
            if (HasFrame && patience > TimeSpan.Zero)
                Monitor.Wait(gate, patience);
            Overtaken += HasFrame ? 1 : 0;
            waiting.Clear();
        }

        CapturedFrame copy = pool.Take();
        copy.Picture.CopyFrom(frame);
        (copy.Time, copy.CapturedAt, copy.Origin) = (time, capturedAt, origin);
        lock (gate)
        {
            waiting.Set(copy);
            Monitor.PulseAll(gate);
        }
    }

    public void EndSource(string? problem)
    {
        lock (gate)
        {
            waiting.Clear();
            ending = new SourceEnd(problem ?? ending?.Problem);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Makes the receiver's wait end early.</summary>
    public void Wake()
    {
        lock (gate)
        {
            woken = true;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Gives a source's end, or else a frame, or neither. The frame is the receiver's until it calls again.</summary>
    public CapturedFrame? Receive(TimeSpan patience, out SourceEnd? end)
    {
        lock (gate)
        {
            received.Clear();
            if (!HasFrame && !woken && ending is null)
            {
                long start = Stopwatch.GetTimestamp();
                Monitor.Wait(gate, patience);
                IdleTime += Stopwatch.GetElapsedTime(start);
            }

            (end, ending, woken) = (ending, null, false);
            if (end is not null || !HasFrame)
                return null;
            received.Set(waiting.Frame);
            waiting.Clear();
            Monitor.PulseAll(gate);
            return received.Frame;
        }
    }
}
