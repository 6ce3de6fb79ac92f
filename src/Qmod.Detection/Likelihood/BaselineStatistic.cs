namespace Qmod.Detection;

/// <summary>The paper's baseline: F_{k,n} as printed.</summary>
internal static class BaselineStatistic
{
    /// <summary>F on the whole picture's Res^NL, at its best span.</summary>
    public static (double F, int Span) Of(FrameWindow window)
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
