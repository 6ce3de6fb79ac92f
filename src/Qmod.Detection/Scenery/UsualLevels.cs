namespace Qmod.Detection;

/// <summary>What is measured at each place, and has a usual level there.</summary>
internal enum Level
{
    GainSum,
    NullResidual,
    ColourDistance,
}

/// <summary>The height that each measure usually reaches at each place: the fading mean of its peak in each interval.</summary>
/// <remarks>
/// An interval is learned only after the next has ended. An object is then not compared with its own first steps, and there is
/// time to recognise it and strike it out.
/// </remarks>
internal sealed class UsualLevels(PlanePool pool, int columns, int rows)
{
    public const int Count = (int)Level.ColourDistance + 1;

    private const float MemorySeconds = 30;

    /// <summary>The picture's mean counts as this many seconds of a place's own, and so stands in for a new place.</summary>
    private const float PriorSeconds = 0.1f;

    // After the levels, each of these has a plane of weights.
    private readonly Plane<float>[] sums = TakeGrids(pool, columns, rows), means = TakeGrids(pool, columns, rows);
    private readonly Plane<float> scratch = pool.TakeGrid(columns, rows);
    private readonly float[] peakSums = new float[Count];
    private readonly Quantile quantile = new();
    private float peakSeconds;
    private bool hasPrevious;
    private Plane<float>[] current = TakeGrids(pool, columns, rows), previous = TakeGrids(pool, columns, rows);

    /// <summary>
    /// For how long each place has lately been in view. Time under an object counts too, or else taking something for an object
    /// would itself become evidence that it is one.
    /// </summary>
    public Plane<float> ObservedSeconds { get; } = pool.TakeGrid(columns, rows);

    public Plane<float> this[Level level] => means[(int)level];

    /// <summary>The level that the most restless hundredth of the picture reaches, wherever that is at the time.</summary>
    public float Peak(Level level) => peakSums[(int)level] / (peakSeconds + 1e-3f);

    public void Reset()
    {
        for (int index = 0; index <= Count; index++)
        {
            sums[index].Clear();
            means[index].Clear();
            previous[index].Clear();
        }

        ObservedSeconds.Clear();
        Array.Clear(peakSums);
        (peakSeconds, hasPrevious) = (0, false);
        BeginInterval();
    }

    public void Observe(Level level, Plane<float> values) => Pointwise.Max(current[(int)level], values, current[(int)level]);

    /// <param name="scenery">Zero where the last two intervals are not to be learned.</param>
    public void KeepOnly(Plane<float> scenery)
    {
        Pointwise.Min(current[Count], scenery, current[Count]);
        Pointwise.Min(previous[Count], scenery, previous[Count]);
    }

    public void EndInterval(float seconds)
    {
        // A place under an object forgets nothing either, so a busy road keeps what it learned while it was empty.
        Plane<float> weights = previous[Count], kept = means[Count];
        Grid.Scale(weights, Portable.Fade(seconds, MemorySeconds) - 1, 1, kept);
        Grid.Scale(weights, seconds, 0, weights);
        Grid.Multiply(sums[Count], kept, sums[Count]);
        Grid.AddScaled(weights, 1, sums[Count]);
        float observed = Grid.Sum(sums[Count]) + 1e-3f;
        float fade = Portable.Fade(seconds, MemorySeconds), added = Grid.Sum(weights) / (columns * rows);
        Grid.Scale(ObservedSeconds, fade, hasPrevious ? seconds : 0, ObservedSeconds);
        hasPrevious = true;
        peakSeconds = peakSeconds * fade + added;
        for (int level = 0; level < Count; level++)
        {
            // A branch does not swing to the same cell each time.
            previous[level].ExtendBorder();
            Grid.Smooth(previous[level], scratch);
            peakSums[level] = peakSums[level] * fade + added * quantile.Of(scratch, weights).At(0.99f);
            Grid.Multiply(scratch, weights, scratch);
            Grid.Multiply(sums[level], kept, sums[level]);
            Grid.AddScaled(scratch, 1, sums[level]);
            float pictureMean = Grid.Sum(sums[level]) / observed;
            Grid.Scale(sums[level], 1, PriorSeconds * pictureMean, scratch);
            Pointwise.Divide(scratch, sums[Count], PriorSeconds, means[level]);
        }

        (current, previous) = (previous, current);
        BeginInterval();
    }

    public void Carry(SceneAnchor anchor)
    {
        anchor.Carry(ObservedSeconds, isWeight: true);
        for (int index = 0; index <= Count; index++)
        {
            anchor.Carry(sums[index], isWeight: true);
            anchor.Carry(means[index], isWeight: false);
            anchor.Carry(current[index], isWeight: index == Count);
            anchor.Carry(previous[index], isWeight: index == Count);
        }
    }

    private static Plane<float>[] TakeGrids(PlanePool pool, int columns, int rows) =>
        [.. Enumerable.Range(0, Count + 1).Select(_ => pool.TakeGrid(columns, rows))];

    private void BeginInterval()
    {
        for (int index = 0; index <= Count; index++)
            current[index].Fill(index == Count ? 1 : 0);
    }
}
