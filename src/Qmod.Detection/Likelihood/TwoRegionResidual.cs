using System.Numerics;

namespace Qmod.Detection;

/// <param name="LogRatio">
/// log(Res^null / Res^1). Each hypothesis's σ² is estimated from its own residual, so this is a sample's log-likelihood ratio
/// whatever the brightness.
/// </param>
/// <param name="ObjectResidual">The logarithm of Res^1 over the region's detail.</param>
/// <param name="Gain">The region's mean of (Res^null − Res^1) / (Res^null + Res^1 + 2σ²), in which no cell can dominate.</param>
internal readonly record struct ResidualComparison(float LogRatio, float ObjectResidual, float Gain, SurroundGain Surround);

/// <summary>The last lines of Algorithm 1: how much better two regions explain a pair of frames than one warp does.</summary>
/// <remarks>That one warp may be either region's. So w^1 must win inside the region, and lose around it.</remarks>
internal sealed class TwoRegionResidual(PlanePool pool, int columns, int rows, MotionPipeline motion, RegionWarps warps)
{
    private readonly Plane<float> ownMemory = pool.TakeGrid(columns, rows), leastMemory = pool.TakeGrid(columns, rows);
    private readonly Plane<float> spareMemory = pool.TakeGrid(columns, rows), seenMemory = pool.TakeGrid(columns, rows);
    private Box box;

    /// <summary>Res^1 in each cell, and then its gain.</summary>
    private Plane<float> Own => ownMemory.Resized(box.Width, box.Height);

    /// <summary>Each cell's least residual without w^1.</summary>
    private Plane<float> Least => leastMemory.Resized(box.Width, box.Height);

    private Plane<float> Spare => spareMemory.Resized(box.Width, box.Height);

    /// <summary>The cells to compare, less those that a warp takes out of the picture.</summary>
    private Plane<float> Seen => seenMemory.Resized(box.Width, box.Height);

    /// <summary>Res^1 against the best that the null hypothesis can do, over what was in view.</summary>
    /// <param name="share">Each cell of the box's share of the region, with a zero border.</param>
    /// <param name="centre">The region's, in the picture's cells.</param>
    /// <param name="index">Which of <see cref="RegionWarps.Lags"/> to compare frame n with.</param>
    public ResidualComparison Compare(Box cells, Plane<float> share, Vector2 centre, int index)
    {
        box = cells;
        MotionField camera = motion.Flow.Distant.Null(warps.Lags[index]).Window(box);
        float visible = See(share, warps.Object(index), camera);
        float without = MeasureNull(index, camera) / visible;
        motion.Meter.Measure(warps.Texture(index), warps.Object(index), box, Own);
        float own = Mean(Own), noise = Mean(motion.Meter.Noise.Window(box)) + 1, detail = Mean(motion.Meter.Detail.Window(box));
        motion.Meter.Gain(Least, Own, box, Own);
        float gain = Mean(Own);
        return new ResidualComparison(Portable.Log((without + noise) / (own + noise)),
            Portable.Log((own + noise) / (detail + noise)), gain, CompareSurround(share, centre, index));

        float Mean(Plane<float> values) => Grid.Dot(Seen, values) / visible;
    }

    /// <returns>How many cells are left, and never zero.</returns>
    private float See(Plane<float> cells, MotionField first, MotionField second)
    {
        cells.CopyTo(Seen);
        Seen.ClearBorder();
        Warping.DropOutside(first, box, motion.Meter.Detail, Seen);
        Warping.DropOutside(second, box, motion.Meter.Detail, Seen);
        return Grid.Sum(Seen) + 0.1f;
    }

    /// <summary>Tries no warp, the null warp and w^0. A burnt-in clock stays put while the scene moves under it.</summary>
    /// <returns>The region's summed residual under the best of them.</returns>
    private float MeasureNull(int index, MotionField camera)
    {
        motion.Meter.Measure(warps.Texture(index), box, Least);
        float overlay = Grid.Dot(Seen, Least);
        float still = Admit(warps.Lags[index] == 1 ? motion.Pair.CellNullResidual.Window(box) : Under(camera));
        return Math.Min(Math.Min(overlay, still), Admit(Under(warps.Background(index))));

        Plane<float> Under(MotionField warp)
        {
            motion.Meter.Measure(warps.Texture(index), warp, box, Spare);
            return Spare;
        }

        float Admit(Plane<float> residual)
        {
            Pointwise.Min(Least, residual, Least);
            return Grid.Dot(Seen, residual);
        }
    }

    private SurroundGain CompareSurround(Plane<float> share, Vector2 centre, int index)
    {
        // The surround begins two cells out, which is as far as smoothing twice reaches.
        Grid.Smooth(share, Least);
        Least.ClearBorder();
        Grid.Smooth(Least, Spare);
        See(warps.Outside, warps.Object(index), warps.Background(index));
        return SurroundGain.Of(Own, Seen, Spare, centre - new Vector2(box.Left, box.Top));
    }
}
