using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Copies the camera's frames for one reader, whom it never waits for. Without one, it costs nothing.</summary>
internal sealed class FrameTap
{
    /// <summary>Room for the reader's encoder to start, or for its disk to stall.</summary>
    private const int MostFrames = 30, MostBytes = 32 << 20;

    private readonly object gate = new();
    private readonly Queue<TappedFrame> waiting = [];
    private readonly Stack<FrameBuffer> spare = [];
    private volatile bool isOpen;
    private FrameBuffer? lent;
    private long lost;

    /// <returns>False if it has a reader already.</returns>
    public bool TryOpen()
    {
        lock (gate)
        {
            if (isOpen)
                return false;
            (isOpen, lost) = (true, 0);
            return true;
        }
    }

    public void Offer(in FrameView frame, TimeSpan time)
    {
        if (!isOpen)
            return;
        lock (gate)
        {
            long waitingBytes = (long)waiting.Count * frame.Format.PackedSize(frame.Width, frame.Height);
            if (!isOpen || waiting.Count == MostFrames || waitingBytes >= MostBytes)
            {
                lost++;
                return;
            }

            FrameBuffer copy = spare.TryPop(out FrameBuffer? used) ? used : new FrameBuffer();
            copy.CopyFrom(frame);
            waiting.Enqueue(new TappedFrame(copy, time, frame.PixelAspect, lost));
            Monitor.Pulse(gate);
        }
    }

    /// <returns>Valid until the next call. Null if none has come in time.</returns>
    public TappedFrame? Take(TimeSpan patience)
    {
        lock (gate)
        {
            if (lent is not null)
                spare.Push(lent);
            if (waiting.Count == 0)
                Monitor.Wait(gate, patience);
            TappedFrame? frame = waiting.Count > 0 ? waiting.Dequeue() : null;
            lent = frame?.Picture;
            return frame;
        }
    }

    public void Close()
    {
        lock (gate)
        {
            (isOpen, lent) = (false, null);
            waiting.Clear();
            spare.Clear();
        }
    }
}

/// <param name="Lost">How many before it have found no room.</param>
internal readonly record struct TappedFrame(FrameBuffer Picture, TimeSpan Time, double PixelAspect, long Lost);
