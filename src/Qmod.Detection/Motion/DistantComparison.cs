namespace Qmod.Detection;

/// <summary>Compares the newest frame with one several frames back, which shows what two successive frames cannot.</summary>
internal sealed unsafe class DistantComparison(
    PlanePool pool, int columns, int rows, FrameWindow window, ResidualMeter meter, Workers workers)
{
    public const int LongLag = 6;

    /// <summary>A cell has half kept its look when its residual is its detail divided by this.</summary>
    private const float LookWeight = 6;

    /// <summary>Squared chroma against squared coarse texture.</summary>
    private const float ChromaWeight = 10;

    /// <summary>After this many pixels of travel, a solid thing has changed the coarse picture as much as it ever will.</summary>
    private const float FullReach = 8;

    private readonly MotionField[] dense = MotionField.TakeMany(pool, columns, rows, LongLag - 1);
    private readonly MotionField[] still = MotionField.TakeMany(pool, columns, rows, LongLag - 1);
    private readonly Plane<float> rawResidual = pool.TakeGrid(columns, rows), rawChange = pool.TakeGrid(columns, rows);

    /// <summary>Res^NL over the long lag.</summary>
    public Plane<float> DenseResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>Res^null over the long lag.</summary>
    public Plane<float> NullResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The same for the picture at one value a cell, colour included.</summary>
    public Plane<float> CoarseChange { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The residual gain over the long lag: a slow mover's only evidence.</summary>
    public Plane<float> Gain { get; } = pool.TakeGrid(columns, rows);

    /// <summary>Near one where a trajectory has kept its look. Water and noise do not.</summary>
    public Plane<float> Kept { get; } = pool.TakeGrid(columns, rows);

    /// <summary>
    /// Near one where the coarse picture has changed as much as the fine texture's travel implies. Ripples and moiré leave it
    /// alone.
    /// </summary>
    public Plane<float> Solidity { get; } = pool.TakeGrid(columns, rows);

    private int Lag => Math.Min(LongLag, window.Pairs);

    /// <summary>w^NL from frame n to frame n − <paramref name="lag"/>, up to the long lag.</summary>
    public MotionField Dense(int lag) => lag == 1 ? window[0].Flow : dense[lag - 2];

    /// <summary>The same for w^null.</summary>
    public MotionField Null(int lag) => lag == 1 ? window[0].NullWarp : still[lag - 2];

    public void FollowFlow()
    {
        workers.Bands(meter.Whole, this, static (distant, band) => distant.FollowFlow(band));
        rawResidual.ExtendBorder();
        Grid.Smooth(rawResidual, DenseResidual);
    }

    public void FollowNullWarps(Box band)
    {
        for (int back = 1; back < Lag; back++)
            Warping.Compose(Null(back).Window(band), band, window[back].NullWarp, Null(back + 1).Window(band));
        meter.Measure(window[Lag].Texture, Null(Lag).Window(band), band, rawResidual.Window(band));
        MeasureCoarseChange(band);
    }

    /// <summary>Call it once every band has followed the null warps.</summary>
    /// <param name="distance">How far each cell has lately travelled against the background.</param>
    public void Compare(Plane<float> distance) => workers.Both((distant: this, distance),
        static all => all.distant.MeasureGain(), static all => all.distant.MeasureLooks(all.distance));

    private void FollowFlow(Box band)
    {
        for (int back = 1; back < Lag; back++)
            Warping.Compose(Dense(back).Window(band), band, window[back].Flow, Dense(back + 1).Window(band));
        meter.Measure(window[Lag].Texture, Dense(Lag).Window(band), band, rawResidual.Window(band));
    }

    private void MeasureGain()
    {
        rawResidual.ExtendBorder();
        Grid.Smooth(rawResidual, NullResidual);
        meter.Gain(NullResidual, DenseResidual, Null(Lag), Gain);
    }

    private void MeasureLooks(Plane<float> distance)
    {
        rawChange.ExtendBorder();
        Grid.Smooth(rawChange, CoarseChange);
        Vector128<float> noise = Vector128.Create(meter.SensorNoise);
        for (int row = 0; row < rows; row++)
        {
            float* changes = CoarseChange.Row(row), details = meter.Detail.Row(row), travel = distance.Row(row);
            float* residual = DenseResidual.Row(row);
            float* solidity = Solidity.Row(row), kept = Kept.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> change = Vector128.Load(changes + x), detail = Vector128.Load(details + x);
                Vector128<float> reach = Vector128.MinNative(Vector128.Load(travel + x) * (1 / FullReach), Vector128<float>.One);
                (change / (change + reach * reach * detail + Vector128<float>.One)).Store(solidity + x);
                ((detail + noise) / (detail + noise + Vector128.Load(residual + x) * LookWeight)).Store(kept + x);
            }
        }
    }

    private void MeasureCoarseChange(Box band)
    {
        (RecentPlanes now, RecentPlanes earlier, MotionField nullWarp) = (window[0].Recent, window[Lag].Recent, Null(Lag));
        Plane<float> oldShade = earlier.Shade, oldBlue = earlier.Blue, oldRed = earlier.Red;
        CellSampler* samplers = stackalloc CellSampler[(columns + 3) / 4];
        for (int row = band.Top; row < band.Bottom; row++)
        {
            CellLocator.LocateRow(oldShade, nullWarp, default, row, samplers);
            CellSampler* at = samplers;
            float* shades = now.Shade.Row(row), blues = now.Blue.Row(row), reds = now.Red.Row(row), to = rawChange.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4, at++)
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
