namespace Qmod.Vision;

/// <summary>Which ways a region's edges run. Folds, stalks and streaks run one way, and a body's every way.</summary>
/// <param name="Isotropy">Of the whole region: zero if all of its edges are parallel, and one if no direction leads.</param>
/// <param name="CellIsotropy">The mean of the same for each cell alone.</param>
/// <param name="Upright">The share of the gradients' energy that is in upright edges.</param>
public readonly record struct TextureOrientation(float Isotropy, float CellIsotropy, float Upright)
{
    /// <param name="weights">They sum to one, and their slack is zero.</param>
    public static unsafe TextureOrientation Of(Plane<float> weights, StructureTensor tensor)
    {
        Vector128<float> sumXX = default, sumXY = default, sumYY = default, cells = default;
        for (int row = 0; row < weights.Height; row++)
        {
            float* share = weights.Row(row), rowXX = tensor.XX.Row(row), rowXY = tensor.XY.Row(row), rowYY = tensor.YY.Row(row);
            for (nint x = 0, width = weights.Width; x < width; x += 4)
            {
                Vector128<float> weight = Vector128.Load(share + x), xx = Vector128.Load(rowXX + x);
                Vector128<float> xy = Vector128.Load(rowXY + x), yy = Vector128.Load(rowYY + x);
                (sumXX, sumXY, sumYY) = (sumXX + weight * xx, sumXY + weight * xy, sumYY + weight * yy);
                cells += weight * IsotropyOf(xx, xy, yy);
            }
        }

        (float wholeXX, float wholeYY) = (Lanes.Total(sumXX), Lanes.Total(sumYY));
        return new TextureOrientation(
            IsotropyOf(Vector128.Create(wholeXX), Vector128.Create(Lanes.Total(sumXY)), Vector128.Create(wholeYY))[0],
            Lanes.Total(cells), wholeXX / (wholeXX + wholeYY + 1e-3f));
    }

    /// <summary>4 λ₁ λ₂ / (λ₁ + λ₂)², and zero where there is no texture.</summary>
    private static Vector128<float> IsotropyOf(Vector128<float> xx, Vector128<float> xy, Vector128<float> yy) =>
        (xx * yy - xy * xy) * 4 / ((xx + yy) * (xx + yy) + Vector128.Create(1e-3f));
}
