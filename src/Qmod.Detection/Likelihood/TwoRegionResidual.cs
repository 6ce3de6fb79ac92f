using System.Numerics;

namespace Qmod.Detection;

/// <summary>The last lines of Algorithm 1: how much better two regions explain a pair of frames than one warp does.</summary>
/// <remarks>That one warp may be either region's. So w^1 must win inside the region, and lose around it.</remarks>
internal sealed class TwoRegionResidual(PlanePool pool, int columns, int rows, MotionPipeline motion, RegionWarps warps)
{
    /// <summary>In pixels. A region with a longer step is compared over one pair, as the flow would lose it over more.</summary>
    private const float LongestStep = 8;

    private readonly Plane<float> ownMemory = pool.TakeGrid(columns, rows), leastMemory = pool.TakeGrid(columns, rows);
    private readonly Plane<float> seenMemory = pool.TakeGrid(columns, rows);
    private Box box;

    /// <summary>Res^1 in each cell, and then its gain.</summary>
    private Plane<float> Own => ownMemory.Resized(box.Width, box.Height);

    /// <summary>Each cell's least residual without w^1.</summary>
    private Plane<float> Least => leastMemory.Resized(box.Width, box.Height);

    /// <summary>The cells to compare, less those that a warp takes out of the picture.</summary>
    private Plane<float> Seen => seenMemory.Resized(box.Width, box.Height);

    /// <summary>Res^1 against the best that the null hypothesis can do, over what was in view.</summary>
    /// <remarks>
    /// Each hypothesis's σ² is estimated from its own residual, which makes the log ratio hold whatever the brightness.
    /// </remarks>
    /// <param name="share">Each cell of the box's share of the region, with a zero border. The warps have been given it.</param>
    /// <param name="centre">The region's, in the picture's cells.</param>
    /// <param name="step">How far it has moved in the newest pair, in pixels.</param>
    /// <returns>The <see cref="RegionFeature"/>s of these names.</returns>
    public (float ResidualRatio, float RegionGain, float SurroundGain, float ObjectResidual) Compare(
        Box cells, Plane<float> share, Vector2 centre, float step)
    {
        box = cells;
        DistantComparison distant = motion.Flow.Distant;
        (int lag, MotionField nullWarp, Plane<float> warped, Plane<float> unwarped) = step > LongestStep
            ? (1, motion.Window[0].NullWarp, motion.Pair.CellNullResidual, motion.Change.Residual)
            : (distant.Lag, distant.Null, distant.CellNullResidual, motion.Change.LongResidual);
        warps.Fit([lag]);
        float visible = SelectVisible(share, warps.Object(0), nullWarp.Window(box));
        float without = MeasureNull(warped.Window(box), unwarped.Window(box)) / visible;
        motion.Meter.Measure(warps.Texture(0), warps.Object(0), box, Own);
        float own = Mean(Own), noise = Mean(motion.Meter.Noise.Window(box)) + 1, detail = Mean(motion.Meter.Detail.Window(box));
        motion.Meter.Gain(Least, Own, box, Own);
        float gain = Mean(Own);
        SelectVisible(warps.Outside, warps.Object(0), warps.Background(0));
        return (Portable.Log((without + noise) / (own + noise)), gain,
            SurroundGain.OfWeakestSide(Own, Seen, centre - new Vector2(box.Left, box.Top)),
            Portable.Log((own + noise) / (detail + noise)));

        float Mean(Plane<float> values) => Grid.Dot(Seen, values) / visible;
    }

    /// <returns>How many cells are left, and never zero.</returns>
    private float SelectVisible(Plane<float> cells, MotionField first, MotionField second)
    {
        cells.CopyTo(Seen);
        Seen.ClearBorder();
        Warping.DropOutside(first, box, motion.Meter.Detail, Seen);
        Warping.DropOutside(second, box, motion.Meter.Detail, Seen);
        return Grid.Sum(Seen) + 0.1f;
    }

    /// <summary>Tries w^0, the null warp and no warp. A burnt-in clock stays put while the scene moves under it.</summary>
    /// <returns>The region's summed residual under the best of them.</returns>
    private float MeasureNull(Plane<float> camera, Plane<float> unwarped)
    {
        motion.Meter.Measure(warps.Texture(0), warps.Background(0), box, Least);
        float least = Math.Min(Grid.Dot(Seen, Least), Math.Min(Grid.Dot(Seen, camera), Grid.Dot(Seen, unwarped)));
        Pointwise.Min(Least, camera, Least);
        Pointwise.Min(Least, unwarped, Least);
        return least;
    }
}
