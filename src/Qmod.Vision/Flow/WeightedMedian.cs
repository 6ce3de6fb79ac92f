using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// Classic-NL's non-local step: each cell takes the displacement, out of its 3 × 3 block's, that is nearest to all the others
/// by weight. Outliers go and motion edges stay.
/// </summary>
internal static unsafe class WeightedMedian
{
    /// <summary>The source's and the weights' borders must be extended.</summary>
    public static void Filter(MotionField source, Plane<float> weights, MotionField destination)
    {
        nint stride = weights.Stride;
        for (int row = 0; row < source.Rows; row++)
        {
            float* toX = destination.X.Row(row), toY = destination.Y.Row(row);
            for (nint column = 0, columns = source.Columns; column < columns; column += 4)
            {
                float* x = source.X.Row(row - 1) + column - 1, y = source.Y.Row(row - 1) + column - 1;
                float* weight = weights.Row(row - 1) + column - 1;
                Vector128<float> lowest = Vector128.Create(float.MaxValue), bestX = default, bestY = default;
                for (nint down = 0; down < 3 * stride; down += stride)
                {
                    for (nint at = down; at < down + 3; at++)
                    {
                        Vector128<float> ownX = Vector128.Load(x + at), ownY = Vector128.Load(y + at);
                        Vector128<float> cost = RowCost(ownX, ownY, x, y, weight)
                            + RowCost(ownX, ownY, x + stride, y + stride, weight + stride)
                            + RowCost(ownX, ownY, x + 2 * stride, y + 2 * stride, weight + 2 * stride);
                        Vector128<float> better = Vector128.LessThan(cost, lowest);
                        lowest = Vector128.MinNative(cost, lowest);
                        bestX = Vector128.ConditionalSelect(better, ownX, bestX);
                        bestY = Vector128.ConditionalSelect(better, ownY, bestY);
                    }
                }

                bestX.Store(toX + column);
                bestY.Store(toY + column);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> RowCost(Vector128<float> ownX, Vector128<float> ownY, float* x, float* y, float* weight) =>
        Cost(ownX, ownY, x, y, weight) + Cost(ownX, ownY, x + 1, y + 1, weight + 1) + Cost(ownX, ownY, x + 2, y + 2, weight + 2);

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Cost(Vector128<float> ownX, Vector128<float> ownY, float* x, float* y, float* weight) =>
        (Vector128.Abs(ownX - Vector128.Load(x)) + Vector128.Abs(ownY - Vector128.Load(y))) * Vector128.Load(weight);
}
