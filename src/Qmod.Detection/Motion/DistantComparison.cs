namespace Qmod.Detection;

/// <summary>Compares the newest frame with one several frames back, which shows what two successive frames cannot.</summary>
internal sealed unsafe class DistantComparison(PlanePool pool, int columns, int rows, ResidualMeter meter)
{
    private const int LongLag = 6;

    /// <summary>A cell has half kept its look when its residual is its detail divided by this.</summary>
    private const float LookWeight = 6;

    /// <summary>Squared chroma against squared coarse texture.</summary>
    private const float ChromaWeight = 10;

    /// <summary>After this many pixels of travel, a solid thing has changed the coarse picture as much as it ever will.</summary>
    private const float FullReach = 8;

    private readonly MotionField dense = MotionField.Take(pool, columns, rows), still = MotionField.Take(pool, columns, rows);
    private readonly Plane<float> raw = pool.TakeGrid(columns, rows);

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

    /// <param name="distance">How far each cell has lately travelled against the background.</param>
    public void Compare(FrameWindow window, Plane<float> distance)
    {
        int lag = Math.Min(LongLag, window.Pairs);
        for (int back = 1; back < lag; back++)
        {
            Warping.Compose(back == 1 ? window[0].Flow : dense, meter.Whole, window[back].Flow, dense);
            Warping.Compose(back == 1 ? window[0].NullWarp : still, meter.Whole, window[back].NullWarp, still);
        }

        MotionField nullWarp = lag == 1 ? window[0].NullWarp : still;
        meter.MeasureAround(window[lag].Texture, lag == 1 ? window[0].Flow : dense, DenseResidual);
        meter.MeasureAround(window[lag].Texture, nullWarp, NullResidual);
        meter.Gain(NullResidual, DenseResidual, nullWarp, Gain);
        MeasureCoarseChange(window[0], window[lag], nullWarp);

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

    private void MeasureCoarseChange(FrameRecord now, FrameRecord earlier, MotionField nullWarp)
    {
        Plane<float> oldTexture = earlier.Coarse[0], oldBlue = earlier.Coarse[1], oldRed = earlier.Coarse[2];
        for (int row = 0; row < rows; row++)
        {
            float* texture = now.Coarse[0].Row(row), blue = now.Coarse[1].Row(row), red = now.Coarse[2].Row(row);
            float* shiftX = nullWarp.X.Row(row), shiftY = nullWarp.Y.Row(row), to = raw.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                CellSampler at = new(oldTexture, x, row, Vector128.Load(shiftX + x), Vector128.Load(shiftY + x));
                Vector128<float> shade = Vector128.Load(texture + x) - at.Sample(oldTexture);
                Vector128<float> hue = Lanes.SquaredLength(Vector128.Load(blue + x) - at.Sample(oldBlue),
                    Vector128.Load(red + x) - at.Sample(oldRed));
                ((shade * shade + hue * ChromaWeight) * (255f * 255)).Store(to + x);
            }
        }

        raw.ExtendBorder();
        Grid.Smooth(raw, CoarseChange);
    }
}
