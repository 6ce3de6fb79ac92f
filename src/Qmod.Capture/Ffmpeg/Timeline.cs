namespace Qmod.Capture;

/// <summary>Makes times that always advance, by a credible step, of stamps that may be missing, repeat or restart.</summary>
internal sealed class Timeline
{
    /// <summary>No camera is faster. A higher rate is a container's unit of time, taken for a rate.</summary>
    public const double HighestRate = 500;

    /// <summary>A frame every 17 minutes.</summary>
    public const double LowestRate = 0.001;

    private static readonly TimeSpan ShortestStep = TimeSpan.FromSeconds(1 / HighestRate), LongestStep = TimeSpan.FromDays(1);

    private TimeSpan? lastStamp;
    private TimeSpan madeUp;
    private bool hasBegun;

    /// <summary>Gives the step where the stamps give none.</summary>
    public double FramesPerSecond { get; set; }

    /// <summary>The newest frame's, since the first.</summary>
    public TimeSpan Time { get; private set; }

    /// <summary>Whether the newest step is the stamps' own.</summary>
    public bool IsStamped { get; private set; } = true;

    public static bool IsCredible(double rate) => rate is >= LowestRate and <= HighestRate;

    public void Advance(TimeSpan? stamp)
    {
        TimeSpan interval = TimeSpan.FromSeconds(1 / FramesPerSecond);
        TimeSpan? step = stamp - lastStamp;
        lastStamp = stamp ?? lastStamp;
        if (!hasBegun)
        {
            hasBegun = true;
            return;
        }

        IsStamped = step >= ShortestStep && step < LongestStep;
        if (IsStamped)
        {
            // Coarse stamps stand still and then jump. The time that was made up meanwhile is part of the jump.
            Time += new TimeSpan(Math.Max((step!.Value - madeUp).Ticks, Math.Min(step.Value.Ticks, interval.Ticks)));
            madeUp = default;
        }
        else
        {
            Time += interval;
            madeUp = step < TimeSpan.Zero ? default : madeUp + interval;
        }
    }
}
