using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// Classic-NL's non-local step: each cell takes the displacement, out of its 3 × 3 block's, that is nearest to all the others
/// by weight. Outliers go and motion edges stay.
/// </summary>
internal static unsafe class WeightedMedian
{
    private const int Members = 9;

    /// <summary>The ways from a block's member to itself or to a later one, numbered 5 × down + across.</summary>
    private const int Ways = 13;

    /// <summary>The source's and the weights' borders must be extended.</summary>
    /// <remarks>It takes stack for each row, so give it one band at a time.</remarks>
    public static void Filter(MotionField source, Plane<float> weights, MotionField destination)
    {
        // Neighbouring blocks share most of their pairs, so each pair's distance is found once, in a line for each way and row.
        int line = (source.Columns + 3 & -4) + 4;
        float* distances = stackalloc float[(source.Rows + 2) * Ways * line];
        MeasurePairs(source, distances, line);
        nint* pairs = stackalloc nint[Members * Members];
        for (int own = 0; own < Members; own++)
        {
            for (int other = own; other < Members; other++)
            {
                int way = (other / 3 - own / 3) * 5 + other % 3 - own % 3;
                pairs[own * Members + other] = pairs[other * Members + own] = (own / 3 * Ways + way) * line + own % 3;
            }
        }

        for (int row = 0; row < source.Rows; row++)
            Choose(source, weights, row, distances + row * Ways * line, pairs, destination);
    }

    private static void MeasurePairs(MotionField source, float* distances, nint line)
    {
        for (int row = -1; row <= source.Rows; row++)
        {
            float* x = source.X.Row(row) - 1, y = source.Y.Row(row) - 1;
            for (int way = 0; way < Ways && row + (way + 2) / 5 <= source.Rows; way++)
            {
                nint offset = (way + 2) / 5 * source.X.Stride + (way + 2) % 5 - 2;
                float* otherX = x + offset, otherY = y + offset, to = distances + ((row + 1) * Ways + way) * line;
                for (nint at = 0; at < line; at += 4)
                {
                    (Vector128.Abs(Vector128.Load(x + at) - Vector128.Load(otherX + at))
                        + Vector128.Abs(Vector128.Load(y + at) - Vector128.Load(otherY + at))).Store(to + at);
                }
            }
        }
    }

    private static void Choose(in MotionField source, in Plane<float> weights, int row, float* distances, nint* pairs,
        in MotionField destination)
    {
        nint stride = weights.Stride;
        float* x = source.X.Row(row - 1) - 1, y = source.Y.Row(row - 1) - 1, weight = weights.Row(row - 1) - 1;
        float* toX = destination.X.Row(row), toY = destination.Y.Row(row);
        for (nint column = 0, columns = source.Columns; column < columns; column += 4)
        {
            float* upper = weight + column, middle = upper + stride, lower = middle + stride, at = distances + column;
            Vector128<float> w0 = Vector128.Load(upper), w1 = Vector128.Load(upper + 1), w2 = Vector128.Load(upper + 2);
            Vector128<float> w3 = Vector128.Load(middle), w4 = Vector128.Load(middle + 1), w5 = Vector128.Load(middle + 2);
            Vector128<float> w6 = Vector128.Load(lower), w7 = Vector128.Load(lower + 1), w8 = Vector128.Load(lower + 2);
            Vector128<float> lowest = Vector128.Create(float.MaxValue);
            Vector128<int> best = default;
            nint* pair = pairs;
            for (int down = 0; down < 3 * stride; down += (int)stride)
            {
                for (int member = down; member < down + 3; member++, pair += Members)
                {
                    Vector128<float> cost =
                        Cost(at, pair, w0, w1, w2) + Cost(at, pair + 3, w3, w4, w5) + Cost(at, pair + 6, w6, w7, w8);
                    best = Vector128.Max(best, Vector128.Create(member) & Vector128.LessThan(cost, lowest).AsInt32());
                    lowest = Vector128.MinNative(cost, lowest);
                }
            }

            nint first = column + best[0], second = column + best[1] + 1, third = column + best[2] + 2;
            nint fourth = column + best[3] + 3;
            Vector128.Create(x[first], x[second], x[third], x[fourth]).Store(toX + column);
            Vector128.Create(y[first], y[second], y[third], y[fourth]).Store(toY + column);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Cost(float* at, nint* pair, Vector128<float> left, Vector128<float> centre,
        Vector128<float> right)
    {
        Vector128<float> a = Vector128.Load(at + pair[0]), b = Vector128.Load(at + pair[1]), c = Vector128.Load(at + pair[2]);
        (a, b, c) = (a * left, b * centre, c * right);
        return a + b + c;
    }
}
