using System.Numerics;

namespace Qmod.Vision;

/// <summary>The shift and scaling that best fit a region's displacements v, by weighted least squares.</summary>
/// <param name="Shift">The mean of v, in pixels.</param>
/// <param name="Scaling">mean((x − x̄) · v) / mean(|x − x̄|²): by what share the warp enlarges the region.</param>
/// <param name="Deformation">The root mean square of what those two leave of v, in pixels.</param>
public readonly record struct RegionMotion(Vector2 Shift, float Scaling, float Deformation)
{
    /// <summary>v is <paramref name="warp"/> less <paramref name="background"/>.</summary>
    /// <param name="weights">They sum to one, and their slack is zero.</param>
    public static unsafe RegionMotion Of(Plane<float> weights, MotionField warp, MotionField background)
    {
        Vector128<float> sumX = default, sumY = default, sumU = default, sumV = default;
        Vector128<float> places = default, products = default, lengths = default;
        for (int row = 0; row < weights.Height; row++)
        {
            float* share = weights.Row(row), alongX = warp.X.Row(row), alongY = warp.Y.Row(row);
            float* lessX = background.X.Row(row), lessY = background.Y.Row(row);
            Vector128<float> x = Lanes.Indices * Cells.Side, y = Vector128.Create((float)row * Cells.Side);
            for (nint at = 0, width = weights.Width; at < width; at += 4, x += Vector128.Create(4f * Cells.Side))
            {
                Vector128<float> w = Vector128.Load(share + at), u = Vector128.Load(alongX + at) - Vector128.Load(lessX + at);
                Vector128<float> v = Vector128.Load(alongY + at) - Vector128.Load(lessY + at);
                (sumX, sumY, sumU, sumV) = (sumX + w * x, sumY + w * y, sumU + w * u, sumV + w * v);
                places += w * Lanes.SquaredLength(x, y);
                products += w * (x * u + y * v);
                lengths += w * Lanes.SquaredLength(u, v);
            }
        }

        Vector2 centre = new(Lanes.Total(sumX), Lanes.Total(sumY)), shift = new(Lanes.Total(sumU), Lanes.Total(sumV));
        float covariance = Lanes.Total(products) - Vector2.Dot(centre, shift);
        float scaling = covariance / (Lanes.Total(places) - centre.LengthSquared() + 1);
        float left = Lanes.Total(lengths) - shift.LengthSquared() - scaling * covariance;
        return new RegionMotion(shift, scaling, MathF.Sqrt(Math.Max(0, left)));
    }
}
