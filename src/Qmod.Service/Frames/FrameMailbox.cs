using System.Diagnostics;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <param name="Name">Without passwords.</param>
/// <param name="Number">Rises when a reload names another camera, and not when the same one is opened again.</param>
internal readonly record struct FrameOrigin(string Name, int Number);

internal sealed class CapturedFrame
{
    public FrameBuffer Picture { get; } = new();

    /// <summary>On the source's own clock.</summary>
    public TimeSpan Time { get; set; }

    /// <summary>On the monotonic clock.</summary>
    public TimeSpan CapturedAt { get; set; }

    public FrameOrigin Origin { get; set; }
}

/// <summary>The source has closed, or could not be opened. Any later frame is from a new one.</summary>
/// <param name="Problem">Null if it was closed only to take up new settings.</param>
internal sealed record SourceEnd(string? Problem);

/// <summary>Hands frames from the capture thread to the detection thread through two buffers. The newest frame wins.</summary>
internal sealed class FrameMailbox
{
    private readonly object gate = new();
    private CapturedFrame waiting = new(), received = new();
    private bool hasFrame, woken;
    private SourceEnd? ending;

    public long Overtaken { get; private set; }

    /// <summary>For how long in all the receiver has waited for frames.</summary>
    public TimeSpan IdleTime { get; private set; }

    /// <param name="patience">How long a frame that is still waiting gets to be taken, before this one overtakes it.</param>
    public void Send(in FrameView frame, TimeSpan time, TimeSpan capturedAt, FrameOrigin origin, TimeSpan patience = default)
    {
        lock (gate)
        {
            if (hasFrame && patience > TimeSpan.Zero)
                Monitor.Wait(gate, patience);
            Overtaken += hasFrame ? 1 : 0;
            hasFrame = false;
        }

        // Until it holds a frame again, the receiver leaves this buffer alone.
        waiting.Picture.CopyFrom(frame);
        (waiting.Time, waiting.CapturedAt, waiting.Origin) = (time, capturedAt, origin);
        lock (gate)
        {
            hasFrame = true;
            Monitor.PulseAll(gate);
        }
    }

    public void EndSource(string? problem)
    {
        lock (gate)
        {
            (hasFrame, ending) = (false, new SourceEnd(problem ?? ending?.Problem));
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
            if (!hasFrame && !woken && ending is null)
            {
                long start = Stopwatch.GetTimestamp();
                Monitor.Wait(gate, patience);
                IdleTime += Stopwatch.GetElapsedTime(start);
            }

            (end, ending, woken) = (ending, null, false);
            if (end is not null || !hasFrame)
                return null;
            (received, waiting, hasFrame) = (waiting, received, false);
            Monitor.PulseAll(gate);
            return received;
        }
    }
}
