namespace Qmod.Detection;

/// <summary>The two hypotheses' Sobolev warps of a box, from frame n to a few of the frames between k and n.</summary>
internal sealed unsafe class RegionWarps(
    PlanePool pool, int columns, int rows, MotionPipeline motion, Trajectories trajectories, SobolevWarp sobolev)
{
    public const int MaximumLags = 4;

    // A limb may bend over a cell; the background is smoother.
    private readonly HypothesisWarps objects = new(pool, columns, rows, sobolev, stiffness: 1, leastTrust: 0.01f);
    private readonly HypothesisWarps backgrounds =
        new(pool, columns, rows, new SobolevWarp(pool, columns, rows, motion.Workers), stiffness: 8, leastTrust: 0);

    private readonly int[] lags = new int[MaximumLags];
    private readonly Plane<byte>[] textures = new Plane<byte>[MaximumLags];
    private readonly Plane<float> outsideMemory = pool.TakeGrid(columns, rows), matchMemory = pool.TakeGrid(columns, rows);
    private Box cells;
    private int count;

    public ReadOnlySpan<int> Lags => lags.AsSpan(0, count);

    /// <summary>Per cell, one where it is surely background.</summary>
    public Plane<float> Outside => outsideMemory.Resized(cells.Width, cells.Height);

    /// <summary>w^1.</summary>
    public MotionField Object(int index) => objects[index];

    /// <summary>w^0.</summary>
    public MotionField Background(int index) => backgrounds[index];

    /// <summary>Of the frame that the warps of this index lead to.</summary>
    public Plane<byte> Texture(int index) => textures[index];

    /// <param name="region">Each cell's share of the region, with a zero border.</param>
    public void SetRegion(Box box, Plane<float> region)
    {
        cells = box;
        FindOutside(region);
        objects.SetRegion(box, region);
        backgrounds.SetRegion(box, Outside);
    }

    /// <summary>At lags from 1 to the span. Successive frames say nearly the same, so a few stand for all.</summary>
    public void FitLadder(int span)
    {
        Span<int> ladder = stackalloc int[MaximumLags];
        int rungs = 0;
        for (int index = 0; index < MaximumLags; index++)
        {
            int lag = 1 + (span - 1) * index * index / ((MaximumLags - 1) * (MaximumLags - 1));
            if (rungs == 0 || lag > ladder[rungs - 1])
                ladder[rungs++] = lag;
        }

        Fit(ladder[..rungs]);
    }

    /// <param name="wanted">The long lag alone, or rising lags from 1.</param>
    public void Fit(ReadOnlySpan<int> wanted)
    {
        wanted.CopyTo(lags);
        count = wanted.Length;
        for (int index = 0; index < count; index++)
        {
            (MotionField dense, MotionField camera) = trajectories.Warps(cells, lags[index]);
            textures[index] = motion.TextureAt(lags[index], index);
            LagInputs lag = new(textures[index], dense, camera, MeasureMatch(index, dense));
            motion.Workers.For(2, (warps: this, index, lag), static (all, side) => all.warps.Fit(side, all.index, all.lag));
        }
    }

    private void Fit(int side, int index, in LagInputs lag) =>
        (side == 0 ? objects : backgrounds).Fit(index, lag, motion.Window[0].Texture, motion.Meter.Curvature);

    /// <summary>The cells that do not touch the region, whose patches saw background only.</summary>
    private void FindOutside(Plane<float> region)
    {
        Plane<float> outside = Outside;
        Grid.Smooth(region, outside);
        for (int row = 0; row < cells.Height; row++)
        {
            float* at = outside.Row(row);
            for (nint x = 0, width = cells.Width; x < width; x += 4)
                Vector128.MaxNative(Vector128<float>.One - Vector128.Load(at + x) * 16, default).Store(at + x);
        }
    }

    private Plane<float> MeasureMatch(int index, MotionField dense)
    {
        Plane<float> match = matchMemory.Resized(cells.Width, cells.Height);
        if (lags[index] == 1)
            motion.Pair.CellDenseResidual.Window(cells).CopyTo(match);
        else if (lags[index] == motion.Flow.Distant.Lag)
            motion.Flow.Distant.CellDenseResidual.Window(cells).CopyTo(match);
        else
            motion.Meter.Measure(textures[index], dense, cells, match);
        Plane<float> whole = motion.Meter.Detail, details = whole.Window(cells);
        Vector128<float> noise = Vector128.Create(2 * motion.Meter.SensorNoise);
        for (int row = 0; row < cells.Height; row++)
        {
            float* at = match.Row(row), detail = details.Row(row), shiftX = dense.X.Row(row), shiftY = dense.Y.Row(row);
            CellLocator locator = new(whole, cells.Left, cells.Top + row);
            for (nint x = 0, width = cells.Width; x < width; x += 4)
            {
                CellSampler source = locator.Next(Vector128.Load(shiftX + x), Vector128.Load(shiftY + x));
                Vector128<float> texture = Vector128.Load(detail + x);
                Vector128<float> share = texture / (texture + Vector128.Load(at + x) + noise);
                (share * share & source.Inside).Store(at + x);
            }
        }

        return match;
    }
}
