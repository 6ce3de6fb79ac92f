namespace Qmod.Detection;

/// <summary>
/// Finds where a frame differs from earlier ones by more than noise. Elsewhere the null residual bounds Λ at nothing, so no
/// work is done there. A frame with no change is skipped, and a slow mover is then seen over a longer baseline.
/// </summary>
/// <param name="watched">Zero where motion is ignored.</param>
internal sealed unsafe class ChangeMap(PlanePool pool, int columns, int rows, ResidualMeter meter, Plane<float> watched)
{
    /// <summary>A cell has changed if the residual around it passes this multiple of the noise.</summary>
    private const float NoiseMultiple = 4;

    /// <summary>The camera is still if less than this share of the textured cells has changed.</summary>
    private const float StillShare = 0.3f;

    private readonly Plane<float> smoothed = pool.TakeGrid(columns, rows), changed = pool.TakeGrid(columns, rows);
    private readonly Quantile quantile = new();

    /// <summary>Each cell's residual against the frame before, without any warp.</summary>
    public Plane<float> Residual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The same over the long lag.</summary>
    public Plane<float> LongResidual { get; } = pool.TakeGrid(columns, rows);

    /// <summary>What has changed over either lag, or the whole picture if the camera may have moved.</summary>
    public WorkArea Area { get; } = new(columns, rows);

    /// <summary>The share of the textured cells that has changed over either lag.</summary>
    public float Share { get; private set; }

    /// <summary>The null warp is then no warp at all.</summary>
    public bool IsCameraStill => !Area.IsWhole;

    /// <returns>Whether any cell has changed since the frame before.</returns>
    public bool Compare(Plane<byte> texture, Plane<byte> previous, Workers workers)
    {
        changed.Clear();
        return Mark(texture, previous, Residual, workers) > 0;
    }

    /// <summary>Completes the last <see cref="Compare"/>.</summary>
    /// <param name="trustsNoise">False to have the whole picture analysed, which renews the estimate of the noise.</param>
    public void Locate(Plane<byte> texture, Plane<byte> distant, bool trustsNoise, Workers workers)
    {
        Share = Mark(texture, distant, LongResidual, workers);
        if (Share < StillShare && trustsNoise)
            Area.Enclose(changed);
        else
            Area.SetWhole();
    }

    /// <returns>The share that is marked by now, in which a cell without texture counts for very little.</returns>
    private float Mark(Plane<byte> texture, Plane<byte> earlier, Plane<float> residual, Workers workers)
    {
        workers.Bands(meter.Whole, (texture, earlier, residual), static (all, band) => Vision.Residual.PerCell(
            all.texture.Window(band.Scale(Cells.Side)), all.earlier.Window(band.Scale(Cells.Side)), all.residual.Window(band)));
        residual.ExtendBorder();
        Grid.Smooth(residual, smoothed);

        // When the light comes back the noise falls, and the old estimate must not hide anything.
        float surplus = Math.Max(0, meter.SensorNoise - ResidualMeter.LeastNoise - quantile.Of(smoothed).At(0.5f));
        Vector128<float> marked = default, total = default, one = Vector128<float>.One;
        for (int row = 0; row < rows; row++)
        {
            float* difference = smoothed.Row(row), noise = meter.Noise.Row(row), detail = meter.Detail.Row(row);
            float* weights = watched.Row(row), marks = changed.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> allowed = (Vector128.Load(noise + x) - Vector128.Create(surplus)) * NoiseMultiple;
                Vector128<float> weight = Vector128.Load(weights + x);
                Vector128<float> mark = Vector128.MaxNative(
                    Vector128.Load(marks + x), weight & Vector128.GreaterThan(Vector128.Load(difference + x), allowed));
                weight *= Lanes.Clamp(Vector128.Load(detail + x) * (1 / meter.SensorNoise) - one, Vector128.Create(1e-3f), one);
                mark.Store(marks + x);
                (marked, total) = (marked + mark * weight, total + weight);
            }
        }

        return Lanes.Total(marked) / (Lanes.Total(total) + 1e-6f);
    }
}
