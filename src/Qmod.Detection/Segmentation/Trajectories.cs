using System.Numerics;

namespace Qmod.Detection;

/// <summary>What a region did between two successive frames.</summary>
/// <param name="Gain">Its mean share of Res^null that its own motion takes away.</param>
/// <param name="Step">Its mean displacement against the background, backward in time.</param>
/// <param name="Visible">The share of it that was in the picture.</param>
internal readonly record struct PairSummary(float Gain, Vector2 Step, float Visible);

/// <summary>Follows the cells of a box back through the window, along the dense warps and along the null warps.</summary>
internal sealed unsafe class Trajectories(PlanePool pool, int columns, int rows, FrameWindow window, DistantComparison distant)
{
    /// <summary>After this many pairs in a row without gain, the change time has been passed.</summary>
    private const int IdlePairs = 5;

    private readonly MotionField dense = MotionField.Take(pool, columns, rows), still = MotionField.Take(pool, columns, rows);
    private readonly PairSummary[] pairs = new PairSummary[window.Length];
    private readonly float[] gains = new float[window.Length];
    private readonly MotionField positions = MotionField.Take(pool, columns, rows);
    private Box cells;
    private int followed, composed;

    /// <summary>Index 0 is the newest pair. It stops where the region had not entered the picture.</summary>
    public ReadOnlySpan<PairSummary> Pairs => pairs.AsSpan(0, followed);

    /// <summary>Their gains alone.</summary>
    public ReadOnlySpan<float> Gains => gains.AsSpan(0, followed);

    /// <summary>w^NL and w^null of a box, from frame n to frame n − <paramref name="lag"/>.</summary>
    /// <remarks>They are composed in place, so ask for lag 1 first and the others in rising order.</remarks>
    public (MotionField Dense, MotionField Null) Warps(Box box, int lag)
    {
        (MotionField Dense, MotionField Null) own = (dense.Resized(box.Width, box.Height), still.Resized(box.Width, box.Height));
        if (lag > 1 && lag == distant.Lag)
            return (distant.Dense.Window(box), distant.Null.Window(box));
        if (lag == 1)
        {
            window[0].Flow.Window(box).CopyTo(own.Dense);
            window[0].NullWarp.Window(box).CopyTo(own.Null);
            composed = 1;
        }

        for (; composed < lag; composed++)
        {
            Warping.Compose(own.Dense, box, window[composed].Flow, own.Dense);
            Warping.Compose(own.Null, box, window[composed].NullWarp, own.Null);
        }

        return own;
    }

    /// <param name="weights">Each cell's part in the summaries, with zero slack.</param>
    public void Follow(Box box, Plane<float> weights)
    {
        cells = box;
        MotionField at = positions.Resized(box.Width, box.Height);
        at.Fill(default);
        float total = Grid.Sum(weights) + 1e-6f;
        int idle = 0;
        for (followed = 0; idle < IdlePairs && followed < window.Pairs; followed++)
        {
            pairs[followed] = StepBack(window[followed], weights, total, at);
            gains[followed] = pairs[followed].Gain;
            if (followed > 0 && pairs[followed].Visible < 0.02f)
                break;
            idle = pairs[followed].Gain < ChangeTimeStatistic.ChanceGain ? idle + 1 : 0;
        }
    }

    private PairSummary StepBack(FrameRecord pair, Plane<float> weights, float total, MotionField from)
    {
        Plane<float> flowX = pair.Flow.X, flowY = pair.Flow.Y, nullX = pair.NullWarp.X, nullY = pair.NullWarp.Y;
        Plane<float> pairGains = pair.Gain;
        Vector128<float> gain = default, stepX = default, stepY = default, visible = default;
        for (int row = 0; row < from.Rows; row++)
        {
            float* fromX = from.X.Row(row), fromY = from.Y.Row(row), share = weights.Row(row);
            CellLocator locator = new(pairGains, cells.Left, cells.Top + row);
            for (nint column = 0, width = from.Columns; column < width; column += 4)
            {
                if (Vector128.EqualsAll(Vector128.Load(share + column), default))
                {
                    locator.Skip();
                    continue;
                }

                Vector128<float> x = Vector128.Load(fromX + column), y = Vector128.Load(fromY + column);
                CellSampler at = locator.Next(x, y);
                Vector128<float> alongX = at.Sample(flowX), alongY = at.Sample(flowY);
                Vector128<float> weight = Vector128.Load(share + column) & at.Inside;
                (x + alongX).Store(fromX + column);
                (y + alongY).Store(fromY + column);
                visible += weight;
                gain += weight * at.Sample(pairGains);
                stepX += weight * (alongX - at.Sample(nullX));
                stepY += weight * (alongY - at.Sample(nullY));
            }
        }

        float seen = Lanes.Total(visible) + 1e-6f;
        return new PairSummary(Lanes.Total(gain) / seen, new Vector2(Lanes.Total(stepX), Lanes.Total(stepY)) / seen,
            seen / total);
    }
}
