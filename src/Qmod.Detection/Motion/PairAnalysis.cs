namespace Qmod.Detection;

/// <summary>Computes, once for each pair of frames, the dense warp, the null warp and their residuals.</summary>
internal sealed class PairAnalysis(PlanePool pool, int width, int height, ResidualMeter meter, ChangeMap change,
    SobolevWarp sobolev, Workers workers)
{
    /// <summary>The Sobolev budget of every hypothesis: null, background and object.</summary>
    public const int SobolevRounds = 1;

    private const float CutSupport = 0.15f;
    private const float CutResidualRise = 2.5f;

    private readonly DenseFlow backward = new(pool, width, height, workers);
    private readonly PlanarMotion planar = new(pool, width / Cells.Side, height / Cells.Side, workers);
    private readonly Plane<float> trust = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly Plane<float> precision = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly Plane<float> denseResidual = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>The share of the picture's trusted flow that the camera's own motion explains.</summary>
    private float cameraSupport;

    /// <summary>Res^null around each cell.</summary>
    public Plane<float> NullResidual { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>Res^NL and Res^null in each cell alone, which regions take from here.</summary>
    public Plane<float> CellDenseResidual { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public Plane<float> CellNullResidual { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public void EstimateFlow(FrameRecord record, FrameRecord previous)
    {
        backward.Estimate(record.Recent.Pyramid, previous.Recent.Pyramid, change.Area);
        backward.Field.CopyTo(record.Flow);
        record.Flow.ExtendBorder();
    }

    public void MeasureFlow(FrameRecord record, FrameRecord previous)
    {
        meter.MeasureAround(previous.Texture, record.Flow, change.Area, change.Residual, CellDenseResidual, denseResidual);
        meter.EstimateNoise(denseResidual);
        denseResidual.ClearBorder();
        record.MeanResidual = Grid.Sum(denseResidual) / meter.Whole.Area;
        record.MeanSquaredResidual = Grid.Dot(denseResidual, denseResidual) / meter.Whole.Area;
    }

    /// <param name="background">Per cell, how sure it is that no object is there.</param>
    /// <param name="wasFixed">Whether the camera has been still until now.</param>
    public void FitNullWarp(Plane<byte> previous, Plane<float> background, bool wasFixed, FrameRecord record)
    {
        Grid.Multiply(backward.Confidence, background, trust);
        workers.Both((pair: this, record, wasFixed),
            static all => all.pair.FitCamera(all.record, all.wasFixed), static all => all.pair.PrepareDescent(all.record));
        sobolev.Descend(previous, record.NullWarp, SobolevRounds);
    }

    public void MeasureNullWarp(Plane<byte> previous, FrameRecord record)
    {
        record.NullWarp.ExtendBorder();
        meter.MeasureAround(previous, record.NullWarp, change.IsCameraStill ? null : change.Area, change.Residual, CellNullResidual,
            NullResidual);
        meter.DistrustEdges(record.NullWarp, NullResidual);
        meter.Gain(NullResidual, denseResidual, record.NullWarp, record.Gain);
        record.Gain.ExtendBorder();
    }

    /// <summary>
    /// Whether the newest pair shows two different views: most of it stopped matching at once, and no camera motion fits.
    /// </summary>
    public bool IsCut(FrameRecord newest, FrameRecord before) => !change.IsCameraStill && cameraSupport < CutSupport
        && newest.MeanResidual > CutResidualRise * (before.MeanResidual + ResidualMeter.LeastNoise);

    private void FitCamera(FrameRecord record, bool wasFixed) =>
        cameraSupport = planar.Fit(record.Flow, trust, record.NullWarp, wasFixed);

    private void PrepareDescent(FrameRecord record)
    {
        WeighByNoise();
        sobolev.SetRegion(record.Texture, meter.Curvature, meter.Whole, precision);
    }

    /// <summary>The paper's 1 / σ², with σ² taken per cell from what even the dense warp leaves.</summary>
    private unsafe void WeighByNoise()
    {
        Vector128<float> noise = Vector128.Create(meter.SensorNoise);
        for (int row = 0; row < trust.Height; row++)
        {
            float* weight = trust.Row(row), residual = denseResidual.Row(row), to = precision.Row(row);
            for (nint x = 0, columns = trust.Width; x < columns; x += 4)
                (Vector128.Load(weight + x) * noise / (noise + Vector128.Load(residual + x))).Store(to + x);
        }
    }
}
