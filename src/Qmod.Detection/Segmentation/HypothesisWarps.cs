namespace Qmod.Detection;

/// <summary>The Sobolev warps of a box under one hypothesis: that it moves as the object does, or as the background.</summary>
/// <param name="stiffness">In cells of trust, for the descent's starting fields.</param>
/// <param name="leastTrust">What a cell of the region counts for even if its trajectory does not match.</param>
internal sealed class HypothesisWarps(PlanePool pool, int columns, int rows, SobolevWarp sobolev, float stiffness,
    float leastTrust)
{
    private readonly MotionField[] warps = MotionField.TakeMany(pool, columns, rows, RegionWarps.MaximumLags);
    private readonly FieldExtension extension = new(pool, columns, rows);
    private readonly Plane<float> trustMemory = pool.TakeGrid(columns, rows);
    private Plane<float> region;
    private Box cells;

    public MotionField this[int index] => warps[index].Resized(cells.Width, cells.Height);

    /// <param name="share">Each cell of the box's share of what the hypothesis is about.</param>
    public void SetRegion(Box box, Plane<float> share) => (cells, region) = (box, share);

    /// <summary>Starts from the null warp plus the dense warp's departure from it, where that is trusted, and descends.</summary>
    public void Fit(int index, in LagInputs lag, Plane<byte> reference, StructureTensor curvature)
    {
        Plane<float> trust = trustMemory.Resized(cells.Width, cells.Height);
        Grid.Multiply(region, lag.Match, trust);
        if (leastTrust > 0)
            Grid.AddScaled(region, leastTrust, trust);
        MotionField warp = this[index];
        lag.Dense.CopyTo(warp);
        warp.Add(lag.Null, -1);
        extension.Extend(warp, trust, stiffness, warp);
        warp.Add(lag.Null, 1);

        if (index == 0)
            sobolev.SetRegion(reference, curvature, cells, region);
        sobolev.Descend(lag.Texture, warp, PairAnalysis.SobolevRounds);
    }
}

/// <summary>What is known of a box between frame n and one earlier frame.</summary>
/// <param name="Texture">The whole earlier frame's.</param>
/// <param name="Match">Near one where the trajectory ends on the same texture that it began with.</param>
internal readonly record struct LagInputs(Plane<byte> Texture, MotionField Dense, MotionField Null, Plane<float> Match);
