namespace Qmod.Detection;

/// <summary>
/// Spots a frame that differs from the last analysed one by noise alone. Its null residual bounds Λ at nothing, so it is skipped;
/// and because the reference stays, a slow mover is seen over a longer baseline.
/// </summary>
internal sealed unsafe class StillnessGate(PlanePool pool, int columns, int rows, ResidualMeter meter)
{
    /// <summary>Around some cell, the residual must pass this multiple of the noise.</summary>
    private const float NoiseMultiple = 4;

    /// <summary>Half of the rows may miss part of a change, so they must stay well below that.</summary>
    private const float EvenRowsMultiple = 3;

    private readonly Plane<float> raw = pool.TakeGrid(columns, rows), residual = pool.TakeGrid(columns, rows);
    private readonly Quantile quantile = new();

    /// <param name="watched">Zero where motion is ignored.</param>
    public bool IsStill(Plane<byte> texture, Plane<byte> reference, Plane<float> watched, Workers workers)
    {
        workers.Bands(meter.Whole, (texture, reference, raw), static (all, band) => Residual.PerCell(
            all.texture.Window(band.Scale(Cells.Side)), all.reference.Window(band.Scale(Cells.Side)), all.raw.Window(band)));
        return IsBelow(NoiseMultiple, watched);
    }

    /// <summary>Needs only the texture's even rows. If it says no, the frame may still be still.</summary>
    public bool IsPlainlyStill(Plane<byte> texture, Plane<byte> reference, Plane<float> watched)
    {
        Residual.PerCellOfEvenRows(texture, reference, raw);
        return IsBelow(EvenRowsMultiple, watched);
    }

    private bool IsBelow(float multiple, Plane<float> watched)
    {
        raw.ExtendBorder();
        Grid.Smooth(raw, residual);

        // When the light comes back the noise falls, and the old estimate must not hide anything.
        float surplus = Math.Max(0, meter.SensorNoise - ResidualMeter.LeastNoise - quantile.Of(residual).At(0.5f));
        Vector128<float> highest = default;
        for (int row = 0; row < rows; row++)
        {
            float* difference = residual.Row(row), noise = meter.Noise.Row(row), weight = watched.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> allowed = (Vector128.Load(noise + x) - Vector128.Create(surplus)) * multiple;
                highest = Vector128.MaxNative(highest, (Vector128.Load(difference + x) - allowed) * Vector128.Load(weight + x));
            }
        }

        return Vector128.EqualsAll(highest, default);
    }
}
