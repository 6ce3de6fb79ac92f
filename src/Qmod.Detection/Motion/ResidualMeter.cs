namespace Qmod.Detection;

/// <summary>Measures how well warps take the newest frame into an earlier one.</summary>
internal sealed unsafe class ResidualMeter(PlanePool pool, int width, int height, Workers workers)
{
    /// <summary>Interpolation and compression leave about the residual of this much misalignment, in squared pixels.</summary>
    private const float Misalignment = 0.03f;

    /// <summary>The share of the edge's doubt that reaches the second line of cells.</summary>
    private const float InnerEdge = 0.3f;

    /// <summary>What rounding alone leaves, in squared texture levels.</summary>
    public const float LeastNoise = 8;

    private readonly Plane<float> raw = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly Quantile quantile = new();
    private Plane<byte> reference;

    public Box Whole { get; } = new(0, 0, width / Cells.Side, height / Cells.Side);

    public StructureTensor Curvature { get; } = StructureTensor.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>The squared slope of the texture around each cell.</summary>
    public Plane<float> Detail { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>σ² per cell: the residual that even the right warp leaves.</summary>
    public Plane<float> Noise { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>The part of <see cref="Noise"/> that comes from the sensor.</summary>
    public float SensorNoise { get; private set; } = LeastNoise;

    public void SetReference(Plane<byte> texture)
    {
        reference = texture;
        Residual.Curvature(texture, Curvature);
        Curvature.XX.CopyTo(raw);
        Grid.AddScaled(Curvature.YY, 1, raw);
        raw.ExtendBorder();
        Grid.Smooth(raw, Detail);
    }

    public void EstimateNoise(Plane<float> denseResidual)
    {
        SensorNoise = LeastNoise + quantile.Of(denseResidual).At(0.3f);
        Noise.Fill(SensorNoise);
        Grid.AddScaled(Detail, Misalignment, Noise);
    }

    /// <summary>
    /// At the picture's edge the texture filter sees no surround, so texture there changes whenever the camera moves across it.
    /// </summary>
    public void DistrustEdges(MotionField camera, Plane<float> nullResidual)
    {
        for (int depth = 0; depth < 2; depth++)
        {
            float share = depth == 0 ? 1 : InnerEdge;
            for (int column = 0; column < Whole.Width; column++)
            {
                Distrust(column, depth, camera.Y, share);
                Distrust(column, Whole.Height - 1 - depth, camera.Y, share);
            }

            for (int row = 0; row < Whole.Height; row++)
            {
                Distrust(depth, row, camera.X, share);
                Distrust(Whole.Width - 1 - depth, row, camera.X, share);
            }
        }

        void Distrust(int column, int row, Plane<float> across, float share) =>
            Noise[column, row] += share * nullResidual[column, row] * Math.Min(1, across[column, row] * across[column, row]);
    }

    /// <summary>Res per cell of a box.</summary>
    public void Measure(Plane<byte> earlier, MotionField warp, Box cells, Plane<float> destination) =>
        new WarpedResidual(reference, earlier, warp, cells).PerCell(destination, workers);

    /// <summary>Res around each cell of the picture, which is steadier than a single cell's.</summary>
    /// <param name="area">Outside it there is no warp. Null if there is none anywhere.</param>
    /// <param name="unwarped">Each cell's residual without a warp.</param>
    /// <param name="own">Gets each cell's own.</param>
    public void MeasureAround(
        Plane<byte> earlier, MotionField warp, WorkArea? area, Plane<float> unwarped, Plane<float> own, Plane<float> destination)
    {
        unwarped.CopyTo(own);
        if (area is not null)
        {
            workers.Bands(area, (meter: this, earlier, warp, own),
                static (all, band) => all.meter.Measure(all.earlier, all.warp.Window(band), band, all.own.Window(band)));
        }

        own.ExtendBorder();
        Grid.Smooth(own, destination);
    }

    /// <summary>(Res^null − Res) / (Res^null + Res + 2σ²) for each cell of a box.</summary>
    public void Gain(Plane<float> nullResidual, Plane<float> residual, Box cells, Plane<float> destination)
    {
        Plane<float> noises = Noise.Window(cells);
        for (int row = 0; row < cells.Height; row++)
        {
            float* without = nullResidual.Row(row), with = residual.Row(row), noise = noises.Row(row), to = destination.Row(row);
            for (nint x = 0, columns = cells.Width; x < columns; x += 4)
            {
                Vector128<float> before = Vector128.Load(without + x), after = Vector128.Load(with + x);
                ((before - after) / (before + after + Vector128.Load(noise + x) * 2 + Vector128<float>.One)).Store(to + x);
            }
        }
    }

    /// <summary>The same for the picture, and zero where the null warp comes from outside it.</summary>
    public void Gain(Plane<float> nullResidual, Plane<float> residual, MotionField nullWarp, Plane<float> destination)
    {
        Gain(nullResidual, residual, Whole, destination);
        Warping.DropOutside(nullWarp, Whole, destination, destination);
    }
}
