using System.Numerics;

namespace Qmod.Detection;

/// <summary>Clusters the cumulative flow by growing regions from the cells that look most like an object.</summary>
internal sealed class FlowClustering(PlanePool pool, int columns, int rows)
{
    public const int MaximumClusters = 16;

    /// <summary>A member's log-likelihood ratio passes the first, and that of a cluster's first cell the second.</summary>
    private const float MemberRatio = -1, SeedRatio = 0;

    /// <summary>A member has this share of the cluster's mean weight, so that a clear object takes in no fringe.</summary>
    private const float MemberShare = 0.45f;

    /// <summary>A cell under this share of the mean weight must travel the cluster's way. A limb need not.</summary>
    private const float LimbShare = 0.6f;

    /// <summary>A cell's past differs from it by at most this, so that background which was just uncovered is let go.</summary>
    private const float LargestPull = 1.5f;

    private const int LeastSize = 3;

    private readonly Cluster[] clusters = new Cluster[MaximumClusters];
    private readonly int[] queue = new int[columns * rows];
    private readonly long[] seeds = new long[columns * rows];
    private readonly Plane<float> smoothed = pool.TakeGrid(columns, rows);
    private int count;

    /// <summary>By how much each cell's smoothed ratio passes that of a member.</summary>
    public Plane<float> Weights { get; } = pool.TakeGrid(columns, rows);

    public Plane<int> Labels { get; } = pool.Take<int>(columns, rows, border: 2);

    /// <summary>The one with the highest peak first.</summary>
    public ReadOnlySpan<Cluster> Clusters => clusters.AsSpan(0, count);

    /// <param name="flow">Backward, to the frame of the last call.</param>
    public void Find(Plane<float> logRatio, MotionField flow, MotionField travel)
    {
        // Each cell's ratio is drawn a little towards its neighbours' and its own past, so that a faint object holds together.
        Warping.Values(smoothed, flow, Weights);
        logRatio.ExtendBorder();
        Grid.Smooth(logRatio, smoothed);
        Grid.AddScaled(logRatio, 1, smoothed);
        Grid.Scale(smoothed, 0.5f, 0, smoothed);
        Grid.AddScaled(smoothed, -1, Weights);
        Pointwise.Clamp(Weights, -LargestPull, LargestPull, Weights);
        Grid.AddScaled(Weights, 0.5f, smoothed);
        Grid.Scale(smoothed, 1, -MemberRatio, Weights);
        Pointwise.Clamp(Weights, 0, float.MaxValue, Weights);
        Weights.ClearBorder();
        Labels.Clear();
        count = 0;
        Span<long> ranked = seeds.AsSpan(0, FindPeaks());
        ranked.Sort();
        for (int i = ranked.Length - 1; i >= 0 && count < MaximumClusters; i--)
        {
            (int row, int column) = Math.DivRem((int)ranked[i], columns);
            if (Labels[column, row] != 0)
                continue;
            clusters[count] = Grow(column, row, travel, 1 << count);
            if (clusters[count].Size >= LeastSize)
                count++;
            else
                Unlabel(clusters[count].Size);
        }
    }

    /// <summary>Sets the cluster's cells of a box to one, and the others and the border to zero.</summary>
    public void Draw(in Cluster cluster, Box box, Plane<float> destination)
    {
        Grid.Select(Labels.Window(box), cluster.Members, destination);
        destination.ClearBorder();
    }

    /// <summary>Draws it over the whole picture without its weakest cells, such as the place that it has just left.</summary>
    public void DrawCore(in Cluster cluster, Plane<float> scratch, Plane<float> destination)
    {
        const float CoreShare = 0.75f, Steep = 1000;
        Draw(cluster, new Box(0, 0, columns, rows), destination);
        Grid.Scale(Weights, Steep, -Steep * CoreShare * cluster.Strength / cluster.Size, scratch);
        Pointwise.Clamp(scratch, 0, 1, scratch);
        Grid.Multiply(destination, scratch, destination);
    }

    /// <summary>Lists the local maxima as keys that sort by weight.</summary>
    private int FindPeaks()
    {
        int found = 0;
        Plane<float> weights = Weights;
        Box bounds = Grid.BoundsAbove(weights, SeedRatio - MemberRatio);
        for (int y = bounds.Top; y < bounds.Bottom; y++)
        {
            for (int x = bounds.Left; x < bounds.Right; x++)
            {
                float weight = weights[x, y];
                if (weight > SeedRatio - MemberRatio && weight >= weights[x - 1, y] && weight >= weights[x + 1, y]
                    && weight >= weights[x, y - 1] && weight >= weights[x, y + 1])
                {
                    seeds[found++] = (long)BitConverter.SingleToInt32Bits(weight) << 32 | (uint)(y * columns + x);
                }
            }
        }

        return found;
    }

    private Cluster Grow(int seedColumn, int seedRow, MotionField travel, int label)
    {
        (Plane<float> weights, Plane<int> labels) = (Weights, Labels);
        float strength = 0;
        Vector2 weightedTravel = default, weightedPlace = default;
        Box box = default;
        int size = 0;
        labels[seedColumn, seedRow] = label;
        queue[size++] = seedRow * columns + seedColumn;
        for (int next = 0; next < size; next++)
        {
            (int row, int column) = Math.DivRem(queue[next], columns);
            box = box.Union(new Box(column, row, column + 1, row + 1));
            strength += weights[column, row];
            weightedTravel += travel[column, row] * weights[column, row];
            weightedPlace += new Vector2(column, row) * weights[column, row];
            float mean = strength / (next + 1);
            for (int y = row - 1; y <= row + 1; y++)
            {
                for (int x = column - 1; x <= column + 1; x++)
                {
                    if (labels[x, y] == 0 && weights[x, y] > MemberShare * mean
                        && (weights[x, y] > LimbShare * mean || Vector2.Dot(travel[x, y], weightedTravel) > 0))
                    {
                        labels[x, y] = label;
                        queue[size++] = y * columns + x;
                    }
                }
            }
        }

        return new Cluster(label, box, size, strength, weightedPlace / strength, weightedTravel / strength);
    }

    private void Unlabel(int size)
    {
        foreach (int cell in queue.AsSpan(0, size))
            Labels[cell % columns, cell / columns] = 0;
    }
}
