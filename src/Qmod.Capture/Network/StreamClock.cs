namespace Qmod.Capture;

/// <summary>
/// Places a stream's own times on the local clock, so that a frame's age shows how far decoding has fallen behind.
/// </summary>
/// <remarks>The frame that arrived soonest after its stamp is taken to have had no delay.</remarks>
public sealed class StreamClock
{
    // A camera's clock may run this much slow without looking like lag.
    private const double ForgivenDrift = 0.02;

    private TimeSpan? offset;
    private TimeSpan lastStamp;

    public TimeSpan ToLocal(TimeSpan stamp, TimeSpan arrival)
    {
        TimeSpan drifted = offset + (stamp - lastStamp) * ForgivenDrift ?? TimeSpan.MaxValue;
        (offset, lastStamp) = (arrival - stamp < drifted ? arrival - stamp : drifted, stamp);
        return stamp + offset.Value;
    }
}
