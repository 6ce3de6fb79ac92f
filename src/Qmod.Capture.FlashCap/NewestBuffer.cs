using FlashCap;

namespace Qmod.Capture;

/// <summary>Takes buffers from FlashCap's thread and keeps the newest. FlashCap's own queue would keep the oldest.</summary>
internal sealed class NewestBuffer : FrameProcessor
{
    private readonly object gate = new();
    private byte[] waiting = [], taken = [];
    private int waitingLength, takenLength;
    private TimeSpan? arrival;

    public long Overtaken { get; private set; }

    /// <summary>Valid until the next <see cref="Take"/>.</summary>
    public ReadOnlySpan<byte> Taken => taken.AsSpan(0, takenLength);

    // The mapped buffer goes back to the driver when this returns, so it has to be copied once.
    public override unsafe void OnFrameArrived(
        CaptureDevice captureDevice, nint pData, int size, long timestampMicroseconds, long frameIndex)
    {
        lock (gate)
        {
            Overtaken += arrival is null ? 0 : 1;
            (arrival, waitingLength) = (Camera.Now, size);
            if (waiting.Length < size)
                waiting = new byte[size + size / 4];
            new ReadOnlySpan<byte>((void*)pData, size).CopyTo(waiting);
            Monitor.Pulse(gate);
        }
    }

    /// <returns>When the buffer arrived, or null if none did in time.</returns>
    public TimeSpan? Take(TimeSpan patience)
    {
        lock (gate)
        {
            if (arrival is null)
                Monitor.Wait(gate, patience);
            if (arrival is not { } time)
                return null;
            (taken, waiting, takenLength, arrival) = (waiting, taken, waitingLength, null);
            return time;
        }
    }

    protected override Task OnDisposeAsync() => Task.CompletedTask;
}
