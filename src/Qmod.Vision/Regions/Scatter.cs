using System.Numerics;

namespace Qmod.Vision;

/// <summary>The weighted mean of a pair of planes, and their root mean square distance from it.</summary>
public readonly record struct Scatter(Vector2 Mean, float Spread)
{
    /// <param name="weights">They sum to one, and their slack is zero.</param>
    public static unsafe Scatter Of(Plane<float> weights, Plane<float> first, Plane<float> second)
    {
        Vector2 mean = new(Grid.Dot(weights, first), Grid.Dot(weights, second));
        Vector128<float> meanX = Vector128.Create(mean.X), meanY = Vector128.Create(mean.Y), squares = default;
        for (int row = 0; row < weights.Height; row++)
        {
            float* weight = weights.Row(row), x = first.Row(row), y = second.Row(row);
            for (nint column = 0, width = weights.Width; column < width; column += 4)
            {
                squares += Vector128.Load(weight + column)
                    * Lanes.SquaredLength(Vector128.Load(x + column) - meanX, Vector128.Load(y + column) - meanY);
            }
        }

        return new Scatter(mean, MathF.Sqrt(Lanes.Total(squares)));
    }
}
