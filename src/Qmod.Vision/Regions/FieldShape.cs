using System.Numerics;

namespace Qmod.Vision;

/// <summary>How a region's motion departs from one translation, for which the alignment is near one and the rest zero.</summary>
/// <param name="Stretch">How much faster its front is than its middle, in the field's unit.</param>
/// <param name="Shear">The same for its faster side. What is rooted at one end bends so.</param>
/// <param name="Alignment">The mean cosine between a cell's direction and the region's.</param>
/// <param name="Roughness">The mean difference between neighbouring cells, in the field's unit.</param>
internal readonly record struct FieldShape(float Stretch, float Shear, float Alignment, float Roughness)
{
    /// <summary>A shorter vector has no clear direction, and a thinner region no clear slope.</summary>
    private const float LeastLength = 0.3f, LeastVariance = 0.3f;

    /// <param name="weights">They sum to one, and their border is zero.</param>
    /// <param name="centre">The weighted mean place.</param>
    /// <param name="mean">The field's weighted mean.</param>
    public static unsafe FieldShape Of(Plane<float> weights, MotionField field, Vector2 centre, Vector2 mean)
    {
        Vector2 way = mean / (mean.Length() + 1e-4f);
        Vector128<float> stretch = default, shear = default, length = default, breadth = default, alignment = default;
        Vector128<float> differences = default, neighbours = default;
        nint weightBelow = weights.Stride, fieldBelow = field.X.Stride;
        for (int row = 0; row < weights.Height; row++)
        {
            float* share = weights.Row(row), fieldX = field.X.Row(row), fieldY = field.Y.Row(row);
            Vector128<float> down = Vector128.Create(row - centre.Y);
            for (nint column = 0, width = weights.Width; column < width; column += 4)
            {
                Vector128<float> weight = Vector128.Load(share + column), inside = Vector128.GreaterThan(weight, default);
                if (Vector128.EqualsAll(weight, default))
                    continue;
                Vector128<float> x = Vector128.Load(fieldX + column), y = Vector128.Load(fieldY + column);
                Vector128<float> right = Lanes.Indices + Vector128.Create(column - centre.X);
                Vector128<float> ahead = right * way.X + down * way.Y, aside = down * way.X - right * way.Y;
                Vector128<float> pace = (x * way.X + y * way.Y) * weight;
                (stretch, shear) = (stretch + pace * ahead, shear + pace * aside);
                (length, breadth) = (length + weight * ahead * ahead, breadth + weight * aside * aside);
                alignment += pace / (Vector128.Sqrt(Lanes.SquaredLength(x, y)) + Vector128.Create(LeastLength));

                Vector128<float> east = inside & Vector128.GreaterThan(Vector128.Load(share + column + 1), default);
                Vector128<float> south = inside & Vector128.GreaterThan(Vector128.Load(share + column + weightBelow), default);
                differences += (east & Distance(x, y, fieldX + column + 1, fieldY + column + 1))
                    + (south & Distance(x, y, fieldX + column + fieldBelow, fieldY + column + fieldBelow));
                neighbours += (east & Vector128<float>.One) + (south & Vector128<float>.One);
            }
        }

        return new FieldShape(
            Lanes.Total(stretch) / MathF.Sqrt(Lanes.Total(length) + LeastVariance),
            Math.Abs(Lanes.Total(shear)) / MathF.Sqrt(Lanes.Total(breadth) + LeastVariance),
            Lanes.Total(alignment), Lanes.Total(differences) / Math.Max(1, Lanes.Total(neighbours)));

        static Vector128<float> Distance(Vector128<float> x, Vector128<float> y, float* otherX, float* otherY) =>
            Vector128.Sqrt(Lanes.SquaredLength(x - Vector128.Load(otherX), y - Vector128.Load(otherY)));
    }
}
