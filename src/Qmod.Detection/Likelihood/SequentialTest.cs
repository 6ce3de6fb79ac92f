namespace Qmod.Detection;

/// <summary>Page's cumulative sum of one region's log-likelihood ratios: log Λ_{k,n} at the best k, and at any other.</summary>
internal struct SequentialTest
{
    /// <summary>
    /// A fall of this much from the peak is a change back to scenery, and starts the test again. Without that, the evidence of
    /// an object that has gone would be there for a branch to inherit.
    /// </summary>
    public const float ChangeBack = 30;

    private RecentValues earlier;
    private float peak;

    /// <summary>The sum at the best change time, which is Algorithm 2's log Λ. It is never negative.</summary>
    public float LogLambda { get; private set; }

    /// <summary>The newest frame's term.</summary>
    public float LastTerm { get; private set; }

    public void Add(float logRatio)
    {
        earlier.Push(LogLambda);
        LogLambda += logRatio;
        peak = Math.Max(peak, LogLambda);
        if (LogLambda <= Math.Max(0, peak - ChangeBack))
            this = default;
        LastTerm = logRatio;
    }

    /// <summary>The sum of the newest <paramref name="span"/> terms, or of all since the test began if those are fewer.</summary>
    public readonly float Since(int span) =>
        span >= RecentValues.Length ? LogLambda : LogLambda - earlier[Math.Max(span, 1) - 1];
}
