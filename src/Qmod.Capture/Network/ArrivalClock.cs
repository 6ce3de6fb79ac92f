namespace Qmod.Capture;

/// <summary>Times frames that have no stamps. Those of a burst are spread over the gap before it.</summary>
/// <remarks>A burst's size is not known as it begins, so it is taken to be that of the one before.</remarks>
internal sealed class ArrivalClock
{
    /// <summary>A frame that was waited for longer than this was not already there, and begins a burst.</summary>
    private static readonly TimeSpan LeastGap = TimeSpan.FromMilliseconds(25);

    private TimeSpan? last;
    private TimeSpan step;
    private int expected, received;

    public TimeSpan ToLocal(TimeSpan arrival, TimeSpan waited)
    {
        if (waited > LeastGap && last is { } before)
            (expected, received, step) = (received, 0, (arrival - before) / received);
        received = Math.Min(received + 1, int.MaxValue - 1);
        last = received < expected && last + step < arrival ? last + step : arrival;
        return last!.Value;
    }
}
