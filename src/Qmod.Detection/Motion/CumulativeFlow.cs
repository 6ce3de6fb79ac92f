namespace Qmod.Detection;

/// <summary>
/// What each cell's trajectory has gathered lately: how far it has left the background, and the evidence that it did.
/// </summary>
internal sealed unsafe class CumulativeFlow(
    PlanePool pool, int columns, int rows, FrameWindow window, ResidualMeter meter, ChangeMap change, Workers workers)
{
    /// <summary>What is kept of a trajectory's sums from one frame to the next.</summary>
    private const float Memory = 0.8f;

    /// <summary>The gain that a free warp finds in noise alone.</summary>
    private const float ChanceGain = 0.1f;

    /// <summary>A cell inherits less when its step is under this share of the travel that it would inherit.</summary>
    private const float SuddenStop = 0.07f;

    /// <summary>Steps under about this many pixels are within the flow's own error.</summary>
    private const float FlowError = 0.3f;

    /// <summary>A cell has half kept its look when its residual over the long lag is its detail divided by this.</summary>
    private const float LookWeight = 6;

    /// <summary>How strongly a cell's evidence keeps it out of the fit of the camera's motion.</summary>
    private const float MoverWeight = 0.2f;

    private MotionField earlierTravel = MotionField.Take(pool, columns, rows);
    private Plane<float> earlierGainSum = pool.TakeGrid(columns, rows), earlierPathLength = pool.TakeGrid(columns, rows);

    public DistantComparison Distant { get; } = new(pool, columns, rows, window, meter, change, workers);

    /// <summary>The fading sum of |w^NL − w^null|, in pixels.</summary>
    public Plane<float> PathLength { get; private set; } = pool.TakeGrid(columns, rows);

    /// <summary>The fading sum of the gains.</summary>
    public Plane<float> GainSum { get; private set; } = pool.TakeGrid(columns, rows);

    /// <summary>The fading sum of w^NL − w^null, in pixels. It points to where the cell came from.</summary>
    public MotionField Travel { get; private set; } = MotionField.Take(pool, columns, rows);

    /// <summary>The length of <see cref="Travel"/>.</summary>
    public Plane<float> Distance { get; } = pool.TakeGrid(columns, rows);

    /// <summary>
    /// Near one where a cell has kept its look and shows no motion of its own: what the camera's motion is fitted to.
    /// </summary>
    public Plane<float> Steadiness { get; } = pool.TakeGrid(columns, rows);

    public void Clear()
    {
        Steadiness.Fill(1);
        Distance.Clear();
        Travel.Fill(default);
        GainSum.Clear();
        PathLength.Clear();
    }

    public void Advance()
    {
        (Travel, earlierTravel, GainSum, earlierGainSum) = (earlierTravel, Travel, earlierGainSum, GainSum);
        (PathLength, earlierPathLength) = (earlierPathLength, PathLength);
        if (change.IsCameraStill)
            Clear();
        workers.Bands(change.Area, this, static (flow, band) =>
        {
            flow.Accumulate(band);
            flow.MeasureSteadiness(band);
        });
        Distant.FollowNullWarps();
    }

    private void MeasureSteadiness(Box band)
    {
        Vector128<float> noise = Vector128.Create(meter.SensorNoise);
        for (int row = band.Top; row < band.Bottom; row++)
        {
            float* sums = GainSum.Row(row), details = meter.Detail.Row(row), residual = Distant.DenseResidual.Row(row);
            float* steadiness = Steadiness.Row(row);
            for (nint x = band.Left; x < band.Right; x += 4)
            {
                Vector128<float> detail = Vector128.Load(details + x) + noise;
                Vector128<float> look = detail / (detail + Vector128.Load(residual + x) * LookWeight);
                (look * look / (Vector128<float>.One + Vector128.Load(sums + x) * MoverWeight)).Store(steadiness + x);
            }
        }
    }

    private void Accumulate(Box band)
    {
        FrameRecord now = window[0];
        CellSampler* samplers = stackalloc CellSampler[(columns + 3) / 4];
        Plane<float> pastX = earlierTravel.X, pastY = earlierTravel.Y, past = earlierGainSum, pastPath = earlierPathLength;
        for (int row = band.Top; row < band.Bottom; row++)
        {
            CellLocator.LocateRow(past, now.Flow.Window(band), band, row - band.Top, samplers);
            float* flowX = now.Flow.X.Row(row), flowY = now.Flow.Y.Row(row), nullX = now.NullWarp.X.Row(row);
            float* nullY = now.NullWarp.Y.Row(row);
            float* gain = now.Gain.Row(row), travelX = Travel.X.Row(row), travelY = Travel.Y.Row(row);
            float* distance = Distance.Row(row), sum = GainSum.Row(row), path = PathLength.Row(row);
            for (nint x = band.Left; x < band.Right; x += 4)
            {
                Vector128<float> shiftX = Vector128.Load(flowX + x), shiftY = Vector128.Load(flowY + x);
                ref readonly CellSampler before = ref samplers[x - band.Left >> 2];
                Vector128<float> stepX = shiftX - Vector128.Load(nullX + x), stepY = shiftY - Vector128.Load(nullY + x);
                Vector128<float> oldX = before.Sample(pastX), oldY = before.Sample(pastY);

                // Background that a mover has just uncovered leads back to the mover, and must not inherit its past.
                Vector128<float> pace = (Lanes.SquaredLength(stepX, stepY) + Vector128.Create(FlowError * FlowError))
                    / (Lanes.SquaredLength(oldX, oldY) * (SuddenStop * SuddenStop) + Vector128.Create(1e-3f));
                Vector128<float> inherited = Vector128.MinNative(pace, Vector128.Create(Memory)) & before.Inside;
                Vector128<float> wayX = oldX * inherited + stepX, wayY = oldY * inherited + stepY;
                Vector128<float> step = Vector128.Sqrt(Lanes.SquaredLength(stepX, stepY));
                (before.Sample(pastPath) * inherited + step).Store(path + x);
                wayX.Store(travelX + x);
                wayY.Store(travelY + x);
                Vector128.Sqrt(Lanes.SquaredLength(wayX, wayY)).Store(distance + x);
                Vector128.MaxNative(before.Sample(past) * inherited + Vector128.Load(gain + x) - Vector128.Create(ChanceGain),
                    default).Store(sum + x);
            }
        }
    }
}
