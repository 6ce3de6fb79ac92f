namespace Qmod.Detection;

/// <summary>The two hypotheses' Sobolev warps of a box, from frame n to a few of the frames between k and n.</summary>
internal sealed unsafe class RegionWarps(PlanePool pool, int columns, int rows, MotionPipeline motion, Trajectories trajectories)
{
    public const int MaximumLags = 4;

    // In cells of trust, for the descent's starting fields. A limb may bend over a cell; the background is smoother.
    private const float ObjectStiffness = 1;
    private const float BackgroundStiffness = 8;

    private readonly MotionField[] objects = MotionField.TakeMany(pool, columns, rows, MaximumLags);
    private readonly MotionField[] backgrounds = MotionField.TakeMany(pool, columns, rows, MaximumLags);
    private readonly int[] lags = new int[MaximumLags];
    private readonly FieldExtension extension = new(pool, columns, rows);
    private readonly Plane<float> trustMemory = pool.TakeGrid(columns, rows), outsideMemory = pool.TakeGrid(columns, rows);
    private readonly Plane<float> matchMemory = pool.TakeGrid(columns, rows);
    private Box cells;
    private int count;

    /// <summary>
    /// A ladder from 1 to the span. Successive frames say nearly the same, so a few stand for all at a bounded cost.
    /// </summary>
    public ReadOnlySpan<int> Lags => lags.AsSpan(0, count);

    /// <summary>Per cell, one where it is surely background.</summary>
    public Plane<float> Outside => outsideMemory.Resized(cells.Width, cells.Height);

    /// <summary>w^1.</summary>
    public MotionField Object(int index) => objects[index].Resized(cells.Width, cells.Height);

    /// <summary>w^0.</summary>
    public MotionField Background(int index) => backgrounds[index].Resized(cells.Width, cells.Height);

    /// <param name="region">Each cell's share of the region, with a zero border.</param>
    public void Fit(Box box, Plane<float> region, int span, int mostLags)
    {
        cells = box;
        count = 0;
        for (int index = 0; index < mostLags; index++)
        {
            int lag = 1 + (span - 1) * index * index / ((mostLags - 1) * (mostLags - 1));
            if (count == 0 || lag > lags[count - 1])
                lags[count++] = lag;
        }

        Plane<float> trust = trustMemory.Resized(box.Width, box.Height), match = matchMemory.Resized(box.Width, box.Height);
        FindOutside(region);
        for (int index = 0; index < count; index++)
        {
            MotionField dense = trajectories.Dense(lags[index]), camera = trajectories.Null(lags[index]);
            MeasureMatch(lags[index], dense, match);
            Grid.Multiply(region, match, trust);
            Grid.AddScaled(region, 0.01f, trust);
            Start(dense, camera, trust, ObjectStiffness, Object(index));
            Grid.Multiply(Outside, match, trust);
            Start(dense, camera, trust, BackgroundStiffness, Background(index));
        }

        Descend(region, objects);
        Descend(Outside, backgrounds);
    }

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

    /// <summary>Near one where the trajectory ends on the same texture that it began with.</summary>
    private void MeasureMatch(int lag, MotionField dense, Plane<float> match)
    {
        motion.Meter.Measure(motion.Window[lag].Texture, dense, cells, match);
        Plane<float> whole = motion.Meter.Detail, details = whole.Window(cells);
        Vector128<float> noise = Vector128.Create(2 * motion.Meter.SensorNoise);
        for (int row = 0; row < cells.Height; row++)
        {
            float* at = match.Row(row), detail = details.Row(row), shiftX = dense.X.Row(row), shiftY = dense.Y.Row(row);
            for (nint x = 0, width = cells.Width; x < width; x += 4)
            {
                CellSampler source =
                    new(whole, cells.Left + x, cells.Top + row, Vector128.Load(shiftX + x), Vector128.Load(shiftY + x));
                Vector128<float> texture = Vector128.Load(detail + x);
                Vector128<float> share = texture / (texture + Vector128.Load(at + x) + noise);
                (share * share & source.Inside).Store(at + x);
            }
        }
    }

    /// <summary>The null warp, plus the dense warp's departure from it where that is trusted, extended over the box.</summary>
    private void Start(MotionField dense, MotionField camera, Plane<float> trust, float stiffness, MotionField warp)
    {
        dense.CopyTo(warp);
        warp.Add(camera, -1);
        extension.Extend(warp, trust, stiffness, warp);
        warp.Add(camera, 1);
    }

    private void Descend(Plane<float> region, MotionField[] warps)
    {
        motion.Sobolev.SetRegion(motion.Window[0].Texture, motion.Meter.Curvature, cells, region);
        for (int index = 0; index < count; index++)
        {
            motion.Sobolev.Descend(motion.Window[lags[index]].Texture, warps[index].Resized(cells.Width, cells.Height),
                PairAnalysis.SobolevRounds);
        }
    }
}
