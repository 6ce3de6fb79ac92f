using System.Numerics;

namespace Qmod.Vision;

/// <summary>Whether a region's surround stays behind. An object is free on every side, and a branch or a wave is not.</summary>
public static class SurroundGain
{
    /// <summary>A side starts with this many cells of the whole surround's mean, as it may lie beyond the picture.</summary>
    private const float PriorCells = 3;

    /// <summary>The background's mean gain over the region's warp, on the side of four where it is least.</summary>
    /// <param name="gains">The gain of the region's warp over the background's, in each cell of a box.</param>
    /// <param name="surround">One on the surround, and zero elsewhere and in the slack.</param>
    /// <param name="centre">Where the sides meet. They part along lines parallel to the box's diagonals.</param>
    public static unsafe float OfWeakestSide(Plane<float> gains, Plane<float> surround, Vector2 centre)
    {
        Mean left = default, right = default, above = default, below = default;
        for (int row = 0; row < gains.Height; row++)
        {
            float* gainAt = gains.Row(row), weightAt = surround.Row(row);
            Vector128<float> reach = Vector128.Create(Math.Abs(row - centre.Y) * gains.Width / gains.Height);
            Mean upright = default;
            for (nint column = 0, width = gains.Width; column < width; column += 4)
            {
                Vector128<float> weight = Vector128.Load(weightAt + column), gain = Vector128.Load(gainAt + column);
                Vector128<float> across = Lanes.Indices + Vector128.Create(column - centre.X);
                left = left.With(weight & Vector128.LessThan(across, -reach), gain);
                right = right.With(weight & Vector128.GreaterThan(across, reach), gain);
                upright = upright.With(weight & Vector128.LessThanOrEqual(Vector128.Abs(across), reach), gain);
            }

            (above, below) = row > centre.Y ? (above, below + upright) : (above + upright, below);
        }

        float whole = (left + right + above + below).Value(0, 0.1f);
        return -Math.Max(Math.Max(Side(left), Side(right)), Math.Max(Side(above), Side(below)));

        float Side(Mean side) => side.Value(whole, PriorCells);
    }

    private readonly record struct Mean(Vector128<float> Sum, Vector128<float> Weight)
    {
        public static Mean operator +(Mean first, Mean second) => new(first.Sum + second.Sum, first.Weight + second.Weight);

        public Mean With(Vector128<float> weight, Vector128<float> value) => new(Sum + weight * value, Weight + weight);

        public float Value(float prior, float priorWeight) =>
            (Lanes.Total(Sum) + prior * priorWeight) / (Lanes.Total(Weight) + priorWeight);
    }
}
