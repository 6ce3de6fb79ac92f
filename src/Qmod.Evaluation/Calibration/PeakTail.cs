namespace Qmod.Evaluation;

/// <summary>
/// A generalised Pareto law for the peaks above <paramref name="Level"/>, of which <paramref name="Count"/> were seen.
/// </summary>
internal readonly record struct PeakTail(double Level, int Count, double Scale, double Shape)
{
    public const int FewestPeaks = 8;

    // Theory gives log Λ an exponential tail, which is shape 0. Real scenes have gusts, and a few peaks say little about the
    // shape, so it is drawn towards a slightly heavier tail and is never allowed a lighter one.
    private const double UsualShape = 0.1, UsualShapeWeight = 30, LightestShape = 1e-6, HeaviestShape = 0.5;

    /// <summary>Fits the highest peaks by probability-weighted moments.</summary>
    public static PeakTail Fit(ReadOnlySpan<double> descending)
    {
        int count = Math.Min(descending.Length - 1, Math.Max(FewestPeaks, (int)(3 * Math.Sqrt(descending.Length))));
        double level = descending[count], mean = 0, weighted = 0;
        for (int rank = 0; rank < count; rank++)
        {
            mean += (descending[rank] - level) / count;
            weighted += (descending[rank] - level) * rank / (count - 1) / count;
        }

        double measured = mean > 2 * weighted ? Math.Max(-1, 2 - mean / (mean - 2 * weighted)) : -1;
        double shape = Math.Clamp(
            (count * measured + UsualShapeWeight * UsualShape) / (count + UsualShapeWeight), LightestShape, HeaviestShape);
        return new PeakTail(level, count, mean * (1 - shape), shape);
    }

    /// <summary>
    /// The height that <paramref name="expected"/> peaks would pass, on average, in footage as long as that fitted.
    /// </summary>
    public double HeightPassedBy(double expected) => Level + Scale / Shape * (Math.Pow(Count / expected, Shape) - 1);
}
