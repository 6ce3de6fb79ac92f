namespace Qmod.Detection;

/// <summary>What each cell's trajectory has gathered lately: how far it has left the background, and the evidence that it did.</summary>
internal sealed unsafe class CumulativeFlow(PlanePool pool, int columns, int rows, ResidualMeter meter, Plane<float> watched)
{
    /// <summary>What is kept of a trajectory's sums from one frame to the next.</summary>
    private const float Memory = 0.85f;

    /// <summary>The gain that a free warp finds in noise alone.</summary>
    private const float ChanceGain = 0.1f;

    /// <summary>Slow movers leave no trace between two frames, so frames this far apart are compared as well.</summary>
    private const int LongLag = 6;

    private const float SlowPace = 0.1f;
    private const float SuddenStop = 0.005f;
    private const float ChromaWeight = 10;
    private const float FullReach = 8;
    private const float SolidShare = 1;
    private const float LongWeight = 1.5f;
    private const float LookWeight = 6;
    private const float MoverWeight = 0.2f;

    private readonly MotionField dense = MotionField.Take(pool, columns, rows), still = MotionField.Take(pool, columns, rows);
    private readonly Plane<float> denseResidual = pool.TakeGrid(columns, rows), nullResidual = pool.TakeGrid(columns, rows);
    private MotionField earlierTravel = MotionField.Take(pool, columns, rows);
    private Plane<float> earlierEvidence = pool.TakeGrid(columns, rows);

    /// <summary>The fading sum of w^NL − w^null, in pixels. It points to where the cell came from.</summary>
    public MotionField Travel { get; private set; } = MotionField.Take(pool, columns, rows);

    /// <summary>The fading sum of the gains.</summary>
    public Plane<float> Evidence { get; private set; } = pool.TakeGrid(columns, rows);

    public Plane<float> LongGain { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The evidence from successive frames or from distant ones, whichever is more.</summary>
    public Plane<float> Support { get; } = pool.TakeGrid(columns, rows);

    /// <summary>Near one where a cell has kept its look and shows no motion of its own: what the camera's motion is fitted to.</summary>
    public Plane<float> Steadiness { get; } = pool.TakeGrid(columns, rows);

    /// <summary>Near one where the coarse picture has changed as much as the fine texture's travel implies. Ripples and moiré leave it alone.</summary>
    public Plane<float> Solidity { get; } = pool.TakeGrid(columns, rows);

    public Plane<float> Kept { get; } = pool.TakeGrid(columns, rows);

    public void Clear()
    {
        Steadiness.Fill(1);
        Support.Clear();
        Travel.Fill(default);
        Evidence.Clear();
        LongGain.Clear();
    }

    public void Advance(FrameWindow window)
    {
        (Travel, earlierTravel, Evidence, earlierEvidence) = (earlierTravel, Travel, earlierEvidence, Evidence);
        FrameRecord now = window[0];
        Plane<float> pastX = earlierTravel.X, pastY = earlierTravel.Y, past = earlierEvidence;
        for (int row = 0; row < rows; row++)
        {
            float* flowX = now.Flow.X.Row(row), flowY = now.Flow.Y.Row(row), nullX = now.NullWarp.X.Row(row), nullY = now.NullWarp.Y.Row(row);
            float* gain = now.Gain.Row(row), travelX = Travel.X.Row(row), travelY = Travel.Y.Row(row), evidence = Evidence.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> shiftX = Vector128.Load(flowX + x), shiftY = Vector128.Load(flowY + x);
                CellSampler before = new(past, x, row, shiftX, shiftY);
                Vector128<float> ownX = shiftX - Vector128.Load(nullX + x), ownY = shiftY - Vector128.Load(nullY + x);
                Vector128<float> oldX = before.Sample(pastX), oldY = before.Sample(pastY);

                // Background that a mover has just uncovered leads back to the mover, and must not inherit its past.
                Vector128<float> pace = (ownX * ownX + ownY * ownY + Vector128.Create(SlowPace)) / ((oldX * oldX + oldY * oldY) * SuddenStop + Vector128.Create(1e-3f));
                Vector128<float> kept = Vector128.MinNative(pace, Vector128.Create(Memory)) & before.Inside;
                (oldX * kept + ownX).Store(travelX + x);
                (oldY * kept + ownY).Store(travelY + x);
                Vector128.MaxNative(before.Sample(past) * kept + Vector128.Load(gain + x) - Vector128.Create(ChanceGain), default).Store(evidence + x);
            }
        }

        CompareFarApart(window, Math.Min(LongLag, window.Pairs));
        MeasureSolidity(window[0], window[Math.Min(LongLag, window.Pairs)]);
        Summarise();
        Grid.Multiply(Support, watched, Support);
    }

    private void MeasureSolidity(FrameRecord now, FrameRecord earlier)
    {
        Plane<float> oldTexture = earlier.Coarse[0], oldBlue = earlier.Coarse[1], oldRed = earlier.Coarse[2];
        for (int row = 0; row < rows; row++)
        {
            float* texture = now.Coarse[0].Row(row), blue = now.Coarse[1].Row(row), red = now.Coarse[2].Row(row);
            float* shiftX = still.X.Row(row), shiftY = still.Y.Row(row), to = Solidity.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                CellSampler at = new(oldTexture, x, row, Vector128.Load(shiftX + x), Vector128.Load(shiftY + x));
                Vector128<float> shade = Vector128.Load(texture + x) - at.Sample(oldTexture);
                Vector128<float> blueness = Vector128.Load(blue + x) - at.Sample(oldBlue), redness = Vector128.Load(red + x) - at.Sample(oldRed);
                ((shade * shade + (blueness * blueness + redness * redness) * ChromaWeight) * (255f * 255)).Store(to + x);
            }
        }

        Solidity.ExtendBorder();
        Grid.Smooth(Solidity, nullResidual);
        for (int row = 0; row < rows; row++)
        {
            float* change = nullResidual.Row(row), detail = meter.Detail.Row(row), travelX = Travel.X.Row(row), travelY = Travel.Y.Row(row), to = Solidity.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> alongX = Vector128.Load(travelX + x), alongY = Vector128.Load(travelY + x), seen = Vector128.Load(change + x);
                Vector128<float> reach = Vector128.MinNative((alongX * alongX + alongY * alongY) * (1 / (FullReach * FullReach)), Vector128<float>.One);
                (seen / (seen + reach * Vector128.Load(detail + x) * SolidShare + Vector128<float>.One)).Store(to + x);
            }
        }
    }

    private void Summarise()
    {
        for (int row = 0; row < rows; row++)
        {
            float* evidence = Evidence.Row(row), longGain = LongGain.Row(row), support = Support.Row(row), steadiness = Steadiness.Row(row);
            float* residual = denseResidual.Row(row), detail = meter.Detail.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> distant = (Vector128.Load(longGain + x) - Vector128.Create(ChanceGain)) * LongWeight;
                (Vector128.MaxNative(Vector128.Load(evidence + x), distant) * Vector128.Load(Solidity.Row(row) + x)).Store(support + x);
                Vector128<float> texture = Vector128.Load(detail + x) + Vector128.Create(meter.SensorNoise);
                Vector128<float> kept = texture / (texture + Vector128.Load(residual + x) * LookWeight);
                kept.Store(Kept.Row(row) + x);
                (kept * kept / (Vector128<float>.One + Vector128.Load(evidence + x) * MoverWeight)).Store(steadiness + x);
            }
        }
    }

    private void CompareFarApart(FrameWindow window, int lag)
    {
        window[0].Flow.CopyTo(dense);
        window[0].NullWarp.CopyTo(still);
        for (int back = 1; back < lag; back++)
        {
            Warping.Compose(dense, meter.Whole, window[back].Flow, dense);
            Warping.Compose(still, meter.Whole, window[back].NullWarp, still);
        }

        meter.MeasureAround(window[lag].Texture, dense, denseResidual);
        meter.MeasureAround(window[lag].Texture, still, nullResidual);
        meter.Gain(nullResidual, denseResidual, still, LongGain);
    }
}
