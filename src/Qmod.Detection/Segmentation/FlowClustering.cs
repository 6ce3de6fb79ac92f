using System.Numerics;

namespace Qmod.Detection;

/// <summary>Clusters the cumulative flow by growing regions from the cells that stand out most.</summary>
internal sealed unsafe class FlowClustering(PlanePool pool, int columns, int rows)
{
    public const int MaximumClusters = 12;

    private const float SeedSalience = 0.3f;

    /// <summary>A member has this salience, and this share of the cluster's mean.</summary>
    private const float MemberSalience = 0.06f;
    private const float MemberShare = 0.15f;

    /// <summary>
    /// A member has come this share of the cluster's way. A limb, about as salient as the body, only must not go against it.
    /// </summary>
    private const float MemberTravel = 0.3f;
    private const float LimbShare = 0.9f;

    /// <summary>Motion of about this many pixels is within the flow's own error.</summary>
    private const float LeastMotion = 0.3f;

    private readonly Cluster[] clusters = new Cluster[MaximumClusters];
    private readonly int[] queue = new int[columns * rows];
    private readonly long[] seeds = new long[columns * rows];
    private readonly Quantile quantile = new();
    private int count;

    /// <summary>Evidence of motion that is unusual for the place and for the picture.</summary>
    public Plane<float> Salience { get; } = pool.TakeGrid(columns, rows);

    public Plane<int> Labels { get; } = pool.Take<int>(columns, rows, border: 2);

    /// <summary>The most promising first.</summary>
    public ReadOnlySpan<Cluster> Clusters => clusters.AsSpan(0, count);

    public void Find(CumulativeFlow flow, SceneryModel scenery)
    {
        MeasureSalience(flow, scenery);
        Labels.Clear();
        count = 0;
        Span<long> ranked = seeds.AsSpan(0, FindPeaks());
        ranked.Sort();
        for (int i = ranked.Length - 1; i >= 0 && count < MaximumClusters; i--)
        {
            (int row, int column) = Math.DivRem((int)ranked[i], columns);
            if (Labels[column, row] == 0)
            {
                clusters[count] = Grow(column, row, flow.Travel, 1 << count);
                count++;
            }
        }

        for (int i = 1; i < count; i++)
        {
            for (int j = i; j > 0 && clusters[j].Promise > clusters[j - 1].Promise; j--)
                (clusters[j], clusters[j - 1]) = (clusters[j - 1], clusters[j]);
        }
    }

    /// <summary>Sets the cluster's cells of a box to one, and the others and the border to zero.</summary>
    public void Draw(in Cluster cluster, Box box, Plane<float> destination)
    {
        Vector128<int> members = Vector128.Create(cluster.Members);
        for (int row = 0; row < box.Height; row++)
        {
            int* labels = Labels.Row(box.Top + row) + box.Left;
            float* to = destination.Row(row);
            for (nint x = 0, width = box.Width; x < width; x += 4)
            {
                Vector128<float> outside = Vector128.Equals(Vector128.Load(labels + x) & members, default).AsSingle();
                Vector128.AndNot(Vector128<float>.One, outside).Store(to + x);
            }
        }

        destination.ClearBorder();
    }

    private void MeasureSalience(CumulativeFlow flow, SceneryModel scenery)
    {
        Vector128<float> common = Vector128.Create(quantile.Of(scenery.Motion).At(0.6f));
        for (int row = 0; row < rows; row++)
        {
            float* motion = scenery.Motion.Row(row), habit = scenery.Habit.Row(row), support = flow.Support.Row(row);
            float* to = Salience.Row(row);
            for (nint x = 0, width = columns; x < width; x += 4)
            {
                Vector128<float> own = Vector128.Load(motion + x), usual = Vector128.MaxNative(common, Vector128.Load(habit + x));
                Vector128<float> unusual = Vector128.MaxNative(own - usual, default) / (own + Vector128.Create(LeastMotion));
                (Vector128.Load(support + x) * unusual).Store(to + x);
            }
        }

        Salience.ClearBorder();
    }

    /// <summary>Lists the local maxima as keys that sort by salience.</summary>
    private int FindPeaks()
    {
        int found = 0;
        for (int row = 0; row < rows; row++)
        {
            float* above = Salience.Row(row - 1), at = Salience.Row(row), below = Salience.Row(row + 1);
            for (int x = 0; x < columns; x++)
            {
                if (at[x] > SeedSalience && at[x] >= at[x - 1] && at[x] >= at[x + 1] && at[x] >= above[x] && at[x] >= below[x])
                    seeds[found++] = (long)BitConverter.SingleToInt32Bits(at[x]) << 32 | (uint)(row * columns + x);
            }
        }

        return found;
    }

    private Cluster Grow(int seedColumn, int seedRow, MotionField travel, int label)
    {
        float strength = 0;
        Vector2 weightedTravel = default;
        Box box = default;
        int size = 0;
        Labels[seedColumn, seedRow] = label;
        queue[size++] = seedRow * columns + seedColumn;
        for (int next = 0; next < size; next++)
        {
            (int row, int column) = Math.DivRem(queue[next], columns);
            box = box.Union(new Box(column, row, column + 1, row + 1));
            strength += Salience[column, row];
            weightedTravel += travel[column, row] * Salience[column, row];
            Vector2 mean = weightedTravel / strength;
            float usual = strength / (next + 1), least = Math.Max(MemberSalience, MemberShare * usual);
            for (int y = row - 1; y <= row + 1; y++)
            {
                for (int x = column - 1; x <= column + 1; x++)
                {
                    float salience = Salience[x, y];
                    float needed = salience > LimbShare * usual ? 0 : MemberTravel * mean.LengthSquared();
                    if (salience > least && Labels[x, y] == 0 && Vector2.Dot(travel[x, y], mean) > needed)
                    {
                        Labels[x, y] = label;
                        queue[size++] = y * columns + x;
                    }
                }
            }
        }

        return new Cluster(label, box, size, strength, weightedTravel / strength);
    }
}
