namespace Qmod.Evaluation;

/// <summary>What a recommendation rests on.</summary>
public enum Basis
{
    /// <summary>The footage is long enough to count false alarms at the wanted rate.</summary>
    Counted,

    /// <summary>The tail of the peaks was fitted and followed out to the wanted rate.</summary>
    Extrapolated,

    /// <summary>There were too few peaks to fit, so nothing speaks for a lower threshold than the default.</summary>
    TooQuiet,

    /// <summary>The peaks would allow a lower threshold than the lowest that is ever recommended.</summary>
    Lowest,
}

/// <summary>The threshold for a wanted false-alarm rate.</summary>
/// <param name="Range">Where nine in ten resamplings of the peaks put it. It leaves out the error of the tail's form.</param>
/// <param name="Extrapolation">The wanted time between false alarms over the footage's length.</param>
public sealed record Recommendation(double Threshold, Basis Basis, (double Low, double High)? Range, double Extrapolation)
{
    /// <summary>Beyond this a few frames of anything can alarm, and short footage does not show how often.</summary>
    public const double HighestSensitivity = 2;

    private const int FewestToCount = 10, Resamplings = 200;
    private const double JustAbove = 1.01, BlindMargin = 2;

    public static Recommendation For(IEnumerable<double> peaks, TimeSpan footage, TimeSpan interval, double defaultThreshold)
    {
        double[] descending = [.. peaks.OrderDescending()];
        double allowed = footage / interval;
        if (descending.Length < PeakTail.FewestPeaks)
        {
            double tooHigh = descending.ElementAtOrDefault((int)Math.Min(allowed, descending.Length));
            return new Recommendation(Math.Max(defaultThreshold, BlindMargin * tooHigh), Basis.TooQuiet, null, 1 / allowed);
        }

        double threshold = Estimate(descending, allowed), lowest = defaultThreshold / HighestSensitivity;
        if (threshold < lowest)
            return new Recommendation(lowest, Basis.Lowest, null, 1 / allowed);

        Random random = new(1);
        double[] Resample() => [.. random.GetItems(descending, descending.Length).OrderDescending()];
        double[] resampled = [.. Enumerable.Range(0, Resamplings).Select(_ => Estimate(Resample(), allowed)).Order()];
        (double, double) range =
            (Math.Min(threshold, resampled[Resamplings / 20]), Math.Max(threshold, resampled[^(Resamplings / 20)]));
        return new Recommendation(threshold, allowed >= FewestToCount ? Basis.Counted : Basis.Extrapolated, range, 1 / allowed);
    }

    /// <summary>The setting that gives at least this threshold, to two figures.</summary>
    public double Sensitivity(double defaultThreshold)
    {
        double exact = defaultThreshold / Threshold;
        int decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(exact)), 0, 15);
        return Math.Round(exact, decimals, MidpointRounding.ToZero);
    }

    private static double Estimate(double[] descending, double allowed)
    {
        // Whatever the fit says, the footage itself must not give more false alarms than are wanted.
        double counted = JustAbove * descending[(int)Math.Min(allowed, descending.Length - 1)];
        return allowed >= FewestToCount ? counted : Math.Max(counted, PeakTail.Fit(descending).HeightPassedBy(allowed));
    }
}
