namespace Qmod.Detection;

/// <summary>
/// The paper's F_{k,n} on one region's residual gains: the log-likelihood ratio of a rise in their mean at k, the new mean
/// estimated. A change time k is given as a span, the number of pairs from k to n.
/// </summary>
internal struct ChangeTimeStatistic
{
    /// <summary>The gain that a free warp finds where nothing moves.</summary>
    public const float ChanceGain = 0.05f;

    /// <summary>
    /// Gains count up to this only. An object's grow as it comes in over the edge, and the first ones must not be drowned.
    /// </summary>
    private const float ClearGain = 0.25f;

    private RecentValues gains;
    private int count;

    /// <summary>The highest F, and its span. If no gain beats chance, that is all of them.</summary>
    public readonly (float F, int Span) Best => Maximise(((ReadOnlySpan<float>)gains)[..count]);

    /// <param name="gains">The newest first.</param>
    public static (float F, int Span) Maximise(ReadOnlySpan<float> gains)
    {
        (float F, int Span) best = (0, gains.Length);
        float sum = 0;
        for (int span = 1; span <= gains.Length; span++)
        {
            sum += Math.Min(gains[span - 1], ClearGain) - ChanceGain;
            if (sum > 0 && sum * sum / span > best.F)
                best = (sum * sum / span, span);
        }

        return best;
    }

    public void Add(float gain)
    {
        gains.Push(gain);
        count = Math.Min(count + 1, RecentValues.Length);
    }
}
