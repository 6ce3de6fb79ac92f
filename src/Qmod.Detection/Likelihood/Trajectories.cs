using System.Numerics;

namespace Qmod.Detection;

/// <summary>What a region did between two successive frames.</summary>
/// <param name="Gain">Its mean share of Res^null that its own motion takes away.</param>
/// <param name="Step">Its mean displacement against the background, backward in time.</param>
/// <param name="Visible">The share of it that was in the picture.</param>
internal readonly record struct PairSummary(float Gain, Vector2 Step, float Visible);

/// <summary>Follows the cells of a box back through the window, along the dense warps and along the null warps.</summary>
internal sealed unsafe class Trajectories(PlanePool pool, int columns, int rows, FrameWindow window)
{
    private readonly MotionField[] dense = MotionField.TakeMany(pool, columns, rows, window.Length);
    private readonly MotionField[] still = MotionField.TakeMany(pool, columns, rows, window.Length);
    private readonly PairSummary[] pairs = new PairSummary[window.Length];
    private Box cells;
    private int followed, stillFollowed;

    /// <summary>Index 0 is the newest pair. It stops where the region had not entered the picture.</summary>
    public ReadOnlySpan<PairSummary> Pairs => pairs.AsSpan(0, followed);

    /// <summary>w^NL from frame n to frame n − <paramref name="lag"/>.</summary>
    public MotionField Dense(int lag) => dense[lag].Resized(cells.Width, cells.Height);

    /// <summary>w^null from frame n to frame n − <paramref name="lag"/>.</summary>
    public MotionField Null(int lag)
    {
        for (; stillFollowed < lag; stillFollowed++)
            Warping.Compose(Null(stillFollowed), cells, window[stillFollowed].NullWarp, still[stillFollowed + 1]);
        return still[lag].Resized(cells.Width, cells.Height);
    }

    /// <param name="weights">Each cell's part in the summaries, with zero slack.</param>
    public void Follow(Box box, Plane<float> weights, int mostPairs)
    {
        (cells, stillFollowed) = (box, 0);
        float total = Grid.Sum(weights) + 1e-6f;
        for (followed = 0; followed < Math.Min(mostPairs, window.Pairs); followed++)
        {
            pairs[followed] = StepBack(window[followed], weights, total, Dense(followed), Dense(followed + 1));
            if (followed > 0 && pairs[followed].Visible < 0.02f)
                break;
        }
    }

    private PairSummary StepBack(FrameRecord pair, Plane<float> weights, float total, MotionField from, MotionField to)
    {
        Plane<float> flowX = pair.Flow.X, flowY = pair.Flow.Y, nullX = pair.NullWarp.X, nullY = pair.NullWarp.Y, gains = pair.Gain;
        Vector128<float> gain = default, stepX = default, stepY = default, visible = default;
        for (int row = 0; row < from.Rows; row++)
        {
            float* fromX = from.X.Row(row), fromY = from.Y.Row(row), toX = to.X.Row(row), toY = to.Y.Row(row), share = weights.Row(row);
            for (nint column = 0, width = from.Columns; column < width; column += 4)
            {
                Vector128<float> x = Vector128.Load(fromX + column), y = Vector128.Load(fromY + column);
                CellSampler at = new(gains, cells.Left + column, cells.Top + row, x, y);
                Vector128<float> alongX = at.Sample(flowX), alongY = at.Sample(flowY), weight = Vector128.Load(share + column) & at.Inside;
                (x + alongX).Store(toX + column);
                (y + alongY).Store(toY + column);
                if (Vector128.EqualsAll(weight, default))
                    continue;
                visible += weight;
                gain += weight * at.Sample(gains);
                stepX += weight * (alongX - at.Sample(nullX));
                stepY += weight * (alongY - at.Sample(nullY));
            }
        }

        float seen = Lanes.Total(visible) + 1e-6f;
        return new PairSummary(Lanes.Total(gain) / seen, new Vector2(Lanes.Total(stepX), Lanes.Total(stepY)) / seen, seen / total);
    }
}
