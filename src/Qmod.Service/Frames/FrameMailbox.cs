using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

internal sealed class CapturedFrame
{
    public FrameBuffer Picture { get; } = new();

    /// <summary>On the source's own clock.</summary>
    public TimeSpan Time { get; set; }

    /// <summary>On the monotonic clock.</summary>
    public TimeSpan CapturedAt { get; set; }
}

internal enum Delivery
{
    Nothing,
    Frame,

    /// <summary>The source has closed. Any later frame is from a new one.</summary>
    SourceLost,
    SourceReplaced,
    SourceFinished,
}

/// <summary>Hands frames from the capture thread to the detection thread through three buffers. The newest frame wins.</summary>
/// <param name="lockStep">The sender waits instead, so that no frame is lost.</param>
internal sealed class FrameMailbox(bool lockStep)
{
    private readonly object gate = new();
    private CapturedFrame filling = new(), waiting = new();
    private bool hasFrame, woken, closed;
    private Delivery ending;

    /// <summary>The receiver's own until it next calls <see cref="Receive"/>.</summary>
    public CapturedFrame Received { get; private set; } = new();

    public long Overtaken { get; private set; }

    public void Send(in FrameView frame, TimeSpan time, TimeSpan capturedAt)
    {
        filling.Picture.CopyFrom(frame);
        (filling.Time, filling.CapturedAt) = (time, capturedAt);
        lock (gate)
        {
            WaitForReceiver();
            Overtaken += hasFrame ? 1 : 0;
            (filling, waiting, hasFrame) = (waiting, filling, true);
            Monitor.PulseAll(gate);
        }
    }

    public void EndSource(Delivery how)
    {
        lock (gate)
        {
            WaitForReceiver();
            (hasFrame, ending) = (false, how);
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

    /// <summary>Says that nothing more will be received.</summary>
    public void Close()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }
    }

    public Delivery Receive(TimeSpan patience)
    {
        lock (gate)
        {
            if (!hasFrame && !woken && ending == Delivery.Nothing)
                Monitor.Wait(gate, patience);
            Delivery delivery = ending != Delivery.Nothing ? ending : hasFrame ? Delivery.Frame : Delivery.Nothing;
            if (delivery == Delivery.Frame)
                (Received, waiting, hasFrame) = (waiting, Received, false);
            (ending, woken) = (Delivery.Nothing, false);
            Monitor.PulseAll(gate);
            return delivery;
        }
    }

    private void WaitForReceiver()
    {
        while (lockStep && hasFrame && !closed)
            Monitor.Wait(gate);
    }
}
