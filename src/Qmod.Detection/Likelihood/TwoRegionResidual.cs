namespace Qmod.Detection;

/// <param name="LogRatio">
/// log(Res^null / Res^1). Each hypothesis's σ² is estimated from its own residual, so this is a sample's log-likelihood ratio
/// whatever the brightness.
/// </param>
/// <param name="ObjectResidual">The logarithm of Res^1 over the region's detail.</param>
internal readonly record struct ResidualComparison(float LogRatio, float ObjectResidual);

/// <summary>The last lines of Algorithm 1: how much better two regions explain a pair of frames than one warp does.</summary>
internal sealed class TwoRegionResidual(PlanePool pool, int columns, int rows, MotionPipeline motion, RegionWarps warps)
{
    private readonly Plane<float> residualMemory = pool.TakeGrid(columns, rows), seenMemory = pool.TakeGrid(columns, rows);

    /// <summary>Res^1 against the best that the null hypothesis can do, over the part of the region that was in view.</summary>
    /// <param name="share">Each cell of the box's share of the region.</param>
    /// <param name="index">Which of <see cref="RegionWarps.Lags"/> to compare frame n with.</param>
    public ResidualComparison Compare(Box box, Plane<float> share, int index)
    {
        int lag = warps.Lags[index];
        Plane<float> seen = seenMemory.Resized(box.Width, box.Height), residual = residualMemory.Resized(box.Width, box.Height);
        MotionField camera = motion.Flow.Distant.Null(lag).Window(box);
        share.CopyTo(seen);
        seen.ClearBorder();
        Warping.DropOutside(warps.Object(index), box, motion.Meter.Detail, seen);
        Warping.DropOutside(camera, box, motion.Meter.Detail, seen);
        float visible = Grid.Sum(seen) + 0.1f;

        // A burnt-in clock or logo stays put while the scene moves under it.
        motion.Meter.Measure(warps.Texture(index), box, residual);
        float overlay = Grid.Dot(seen, residual) / visible, own = Mean(warps.Object(index));
        float still = lag == 1 ? Grid.Dot(seen, motion.Pair.CellNullResidual.Window(box)) / visible : Mean(camera);
        float without = Math.Min(overlay, Math.Min(still, Mean(warps.Background(index))));
        float noise = Grid.Dot(seen, motion.Meter.Noise.Window(box)) / visible + 1;
        float detail = Grid.Dot(seen, motion.Meter.Detail.Window(box)) / visible;
        return new ResidualComparison(
            Portable.Log((without + noise) / (own + noise)), Portable.Log((own + noise) / (detail + noise)));

        float Mean(MotionField warp)
        {
            motion.Meter.Measure(warps.Texture(index), warp, box, residual);
            return Grid.Dot(seen, residual) / visible;
        }
    }
}
