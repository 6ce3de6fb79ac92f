namespace Qmod.Detection;

/// <summary>
/// The last lines of Algorithm 1: how much better two regions explain the frames since k than the null warp does.
/// </summary>
/// <remarks>
/// Each hypothesis's σ² is estimated from its own residual, so a sample's log-likelihood ratio is the log of the ratio of the
/// residuals, whatever the brightness. Neighbouring pixels and frames are far from independent, so both counts level off.
/// </remarks>
internal sealed class LikelihoodRatio(PlanePool pool, int columns, int rows, MotionPipeline motion, Trajectories trajectories,
    RegionWarps warps)
{
    /// <summary>What the best possible region reaches.</summary>
    private const float Ceiling = 3900;

    /// <summary>A region of this many cells has half of the independent samples of a very large one.</summary>
    private const float HalfArea = 40;
    private const float HalfEvidence = 1;

    /// <summary>−log p(R): the price of a second region, in summed log ratios.</summary>
    private const float RegionPrice = 0.6f;
    private const float HighestLogRatio = 1.3f;

    /// <summary>Colours that differ this much from the background's are surely an object's.</summary>
    private const float FullSeparation = 0.7f;

    /// <summary>
    /// At even odds the object's warp leaves this share of its own detail unexplained. Water and spray keep nothing.
    /// </summary>
    private const float LostLook = 0.9f;

    /// <summary>Under parallax a region that keeps its look too well is rigid scenery at its own depth.</summary>
    private const float RigidLook = 1.2f;
    private const float ClearParallax = 1.2f;

    private readonly Plane<float> residualMemory = pool.TakeGrid(columns, rows), seenMemory = pool.TakeGrid(columns, rows);
    private readonly MotionField burntIn = MotionField.Take(pool, columns, rows);

    /// <summary>What <see cref="Evaluate"/> can reach for a region of this many cells.</summary>
    public static float Bound(float area) => Ceiling * area / (area + HalfArea);

    /// <param name="share">Each cell of the box's share of the region.</param>
    /// <param name="mostArea">More cells than this count for nothing.</param>
    public float Evaluate(Box box, Plane<float> share, float mostArea, float colourSeparation, float parallax)
    {
        float area = Grid.Sum(share) + 1e-3f, evidence = -RegionPrice, lostLook = 0, frames = 1e-6f;
        for (int rung = 0; rung < warps.Lags.Length; rung++)
        {
            (float visible, float logRatio, float unexplained) = Compare(box, share, rung);
            float weight = (warps.Lags[rung] - (rung > 0 ? warps.Lags[rung - 1] : 0)) * MathF.Sqrt(visible / area);
            evidence += weight * Math.Clamp(logRatio, -HighestLogRatio, HighestLogRatio);
            lostLook += weight * unexplained;
            frames += weight;
        }

        lostLook /= frames;
        float solid = Math.Min(1, Chance.Beyond(colourSeparation, 1) / Chance.Beyond(FullSeparation, 1))
            * Chance.Beyond(LostLook, lostLook);
        float notRigid = Chance.Beyond(lostLook + 0.1f, RigidLook * parallax / (parallax + ClearParallax));
        return Bound(Math.Min(area, mostArea)) * evidence / (Math.Abs(evidence) + HalfEvidence) * solid * notRigid;
    }

    /// <summary>
    /// Res^1 against the best that the null hypothesis can do, over the part of the region that was in the picture.
    /// </summary>
    private (float Visible, float LogRatio, float Unexplained) Compare(Box box, Plane<float> share, int rung)
    {
        int lag = warps.Lags[rung];
        Plane<float> seen = seenMemory.Resized(box.Width, box.Height), residual = residualMemory.Resized(box.Width, box.Height);
        share.CopyTo(seen);
        seen.ClearBorder();
        Warping.DropOutside(warps.Object(rung), box, motion.Meter.Detail, seen);
        Warping.DropOutside(trajectories.Null(lag), box, motion.Meter.Detail, seen);
        float visible = Grid.Sum(seen) + 1e-3f;

        // A burnt-in clock or logo stays put while the scene moves under it.
        float own = Mean(warps.Object(rung)), overlay = Mean(burntIn.Resized(box.Width, box.Height));
        float without = Math.Min(overlay, Math.Min(Mean(trajectories.Null(lag)), Mean(warps.Background(rung))));
        float noise = Grid.Dot(seen, motion.Meter.Noise.Window(box)) / visible + 1;
        float detail = Grid.Dot(seen, motion.Meter.Detail.Window(box)) / visible;
        return (visible, MathF.Log((without + noise) / (own + noise)), own / (detail + noise));

        float Mean(MotionField warp)
        {
            motion.Meter.Measure(motion.Window[lag].Texture, warp, box, residual);
            return Grid.Dot(seen, residual) / visible;
        }
    }
}
