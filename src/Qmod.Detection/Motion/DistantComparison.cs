namespace Qmod.Detection;

/// <summary>Compares the newest frame with one several frames back, which shows what two successive frames cannot.</summary>
internal sealed unsafe class DistantComparison(
    PlanePool pool, int columns, int rows, FrameWindow window, ResidualMeter meter, ChangeMap change, Workers workers)
{
    public const int LongLag = 4;

    /// <summary>Squared chroma against squared coarse texture.</summary>
    private const float ChromaWeight = 10;

    private readonly Plane<float> rawChange = pool.TakeGrid(columns, rows);

    /// <summary>Res^NL over the long lag.</summary>
    public Plane<float> DenseResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>Res^null over the long lag.</summary>
    public Plane<float> NullResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The same for the picture at one value a cell, colour included.</summary>
    public Plane<float> CoarseChange { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The two residuals in each cell alone, which regions take from here.</summary>
    public Plane<float> CellDenseResidual { get; } = pool.TakeGrid(columns, rows);

    public Plane<float> CellNullResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The residual gain over the long lag: a slow mover's only evidence.</summary>
    public Plane<float> Gain { get; } = pool.TakeGrid(columns, rows);

    public int Lag => Math.Min(LongLag, window.Pairs);

    /// <summary>w^NL from frame n to frame n − <see cref="Lag"/>.</summary>
    public MotionField Dense { get; } = MotionField.Take(pool, columns, rows);

    /// <summary>The same for w^null.</summary>
    public MotionField Null { get; } = MotionField.Take(pool, columns, rows);

    public void FollowFlow()
    {
        Dense.Fill(default);
        workers.Bands(change.Area, this, static (distant, band) => distant.Follow(band, static pair => pair.Flow, distant.Dense));
        meter.MeasureAround(window[Lag].Texture, Dense, change.Area, change.LongResidual, CellDenseResidual, DenseResidual);
    }

    public void FollowNullWarps()
    {
        WorkArea? displaced = change.IsCameraStill ? null : change.Area;
        Null.Fill(default);
        rawChange.Clear();
        if (displaced is not null)
            workers.Bands(displaced, this, static (own, band) => own.Follow(band, static pair => pair.NullWarp, own.Null));
        meter.MeasureAround(window[Lag].Texture, Null, displaced, change.LongResidual, CellNullResidual, NullResidual);
        meter.Gain(NullResidual, DenseResidual, Null, Gain);
        workers.Bands(change.Area, this, static (distant, band) => distant.MeasureCoarseChange(band));
        rawChange.ExtendBorder();
        Grid.Smooth(rawChange, CoarseChange);
    }

    private void Follow(Box band, Func<FrameRecord, MotionField> warpOf, MotionField destination)
    {
        warpOf(window[0]).Window(band).CopyTo(destination.Window(band));
        for (int back = 1; back < Lag; back++)
            Warping.Compose(destination.Window(band), band, warpOf(window[back]), destination.Window(band));
    }

    private void MeasureCoarseChange(Box band)
    {
        (RecentPlanes now, RecentPlanes earlier, MotionField nullWarp) = (window[0].Recent, window[Lag].Recent, Null);
        Plane<float> oldShade = earlier.Shade, oldBlue = earlier.Blue, oldRed = earlier.Red;
        CellSampler* samplers = stackalloc CellSampler[(columns + 3) / 4];
        for (int row = band.Top; row < band.Bottom; row++)
        {
            CellLocator.LocateRow(oldShade, nullWarp.Window(band), band, row - band.Top, samplers);
            CellSampler* at = samplers;
            float* shades = now.Shade.Row(row), blues = now.Blue.Row(row), reds = now.Red.Row(row), to = rawChange.Row(row);
            for (nint x = band.Left; x < band.Right; x += 4, at++)
            {
                Vector128<float> shade, blue, red;
                if (at->IsRun)
                    (shade, blue, red) = (at->SampleRun(oldShade), at->SampleRun(oldBlue), at->SampleRun(oldRed));
                else
                    (shade, blue, red) = (at->Sample(oldShade), at->Sample(oldBlue), at->Sample(oldRed));
                shade -= Vector128.Load(shades + x);
                Vector128<float> hue = Lanes.SquaredLength(blue - Vector128.Load(blues + x), red - Vector128.Load(reds + x));
                ((shade * shade + hue * ChromaWeight) * (255f * 255)).Store(to + x);
            }
        }
    }
}
