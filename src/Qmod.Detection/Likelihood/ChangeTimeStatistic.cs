namespace Qmod.Detection;

/// <summary>The paper's F_{k,n}. A change time k is given as a span: the number of pairs from k to n.</summary>
internal static class ChangeTimeStatistic
{
    /// <summary>The gain that a free warp finds where nothing moves.</summary>
    public const float ChanceGain = 0.05f;

    /// <summary>
    /// Gains count up to this only. An object's grow as it comes in over the edge, and the first ones must not be drowned.
    /// </summary>
    private const float ClearGain = 0.25f;

    /// <summary>
    /// F on one region's residual gains: the log-likelihood ratio of a rise in their mean at k, the new mean estimated.
    /// </summary>
    public static float OfRegion(ReadOnlySpan<PairSummary> pairs, int span)
    {
        float sum = 0;
        foreach (PairSummary pair in pairs[..span])
            sum += Math.Min(pair.Gain, ClearGain) - ChanceGain;
        return Math.Max(0, sum) * sum / span;
    }

    /// <summary>k* = argmax F.</summary>
    public static int ProposeSpan(ReadOnlySpan<PairSummary> pairs)
    {
        int best = pairs.Length;
        float highest = 0;
        for (int span = 1; span <= pairs.Length; span++)
        {
            float value = OfRegion(pairs, span);
            if (value > highest)
                (highest, best) = (value, span);
        }

        return best;
    }

    /// <summary>F as printed, on the whole picture's Res^NL, at its best span.</summary>
    public static (double F, int Span) OfPicture(FrameWindow window)
    {
        (double F, int Span) best = (0, 0);
        for (int span = 1; span < window.Pairs; span++)
        {
            (double Mean, double Variance) after = Moments(window, 0, span), before = Moments(window, span, window.Pairs);
            double value = 0;
            for (int lag = 0; lag < span; lag++)
                value += Math.Exp(Math.Min(50, Deviation(window[lag], before) - Deviation(window[lag], after)));
            if (value > best.F)
                best = (value, span);
        }

        return best;
    }

    /// <summary>The picture's mean of (Res − μ)² / σ², which needs only its first two moments.</summary>
    private static double Deviation(FrameRecord pair, (double Mean, double Variance) model) =>
        (pair.MeanSquaredResidual - 2 * model.Mean * pair.MeanResidual + model.Mean * model.Mean) / model.Variance;

    private static (double Mean, double Variance) Moments(FrameWindow window, int firstLag, int endLag)
    {
        double sum = 0, squares = 0;
        for (int lag = firstLag; lag < endLag; lag++)
        {
            sum += window[lag].MeanResidual;
            squares += window[lag].MeanSquaredResidual;
        }

        double mean = sum / (endLag - firstLag);
        return (mean, Math.Max(0, squares / (endLag - firstLag) - mean * mean) + 1);
    }
}
