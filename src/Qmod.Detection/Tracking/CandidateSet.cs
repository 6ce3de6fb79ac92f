using System.Numerics;

namespace Qmod.Detection;

/// <summary>Links each frame's clusters to those before them, and marks where something behaves like an object.</summary>
internal sealed class CandidateSet
{
    public const int Capacity = 2 * FlowClustering.MaximumClusters;

    /// <summary>
    /// From this log Λ a region is more like an object than like scenery, and is not learned. It does not depend on the
    /// threshold, so neither does log Λ.
    /// </summary>
    public const float Likely = 6;

    /// <summary>A region that has no cluster is waited for this long, and for at least one frame.</summary>
    private const float LongestGapSeconds = 0.3f;

    /// <summary>A region that overlaps no earlier one may still be one that moved this fast, in pixels a second.</summary>
    private const float FastestUnmatched = 80;

    /// <summary>What has not advanced for this long is learned whatever its log Λ, so that no false event lasts.</summary>
    private const float LongestIdleSeconds = 3;

    /// <summary>In cells. Flakes and drops pass too, and are smaller than this.</summary>
    private const int LeastPassingSize = 24;

    private readonly Plane<int> earlierLabels;
    private readonly Box whole;
    private Candidate[] current = new Candidate[Capacity], earlier = new Candidate[Capacity];
    private int count;
    private long serial;

    public CandidateSet(PlanePool pool, int columns, int rows)
    {
        earlierLabels = pool.Take<int>(columns, rows);
        whole = new Box(0, 0, columns, rows);
        Unclaimed = pool.TakeGrid(columns, rows);
        Unclaimed.Fill(1);
    }

    /// <summary>The newest frame's clusters in their order, and then the regions that are being waited for.</summary>
    public Span<Candidate> All => current.AsSpan(0, count);

    /// <summary>Zero on and around what behaves like an object, whether or not it has an event, and one elsewhere.</summary>
    public Plane<float> Unclaimed { get; }

    public void Clear()
    {
        count = 0;
        earlierLabels.Clear();
        Unclaimed.Fill(1);
    }

    public void Link(FlowClustering clustering, FrameRecord now)
    {
        (current, earlier) = (earlier, current);
        Span<Candidate> before = earlier.AsSpan(0, count);
        foreach (ref Candidate candidate in before)
        {
            Vector2 centre = Vector2.Clamp(candidate.Way.Centre, default, new Vector2(whole.Width - 1, whole.Height - 1));
            candidate.Way.Centre -= now.NullWarp[(int)centre.X, (int)centre.Y] / Cells.Side;
        }

        ReadOnlySpan<Cluster> clusters = clustering.Clusters;
        Span<int> parents = stackalloc int[clusters.Length];
        uint continued = 0;
        for (int i = 0; i < clusters.Length; i++)
        {
            parents[i] = MostOverlapped(clusters[i], clustering.Labels, now.Flow, before);
            continued |= parents[i] < 0 ? 0 : 1u << parents[i];
        }

        for (count = 0; count < clusters.Length; count++)
        {
            int parent = parents[count] >= 0 ? parents[count] : Nearest(clusters[count], before, continued, now.Time);
            continued |= parent < 0 ? 0 : 1u << parent;
            ref Candidate candidate = ref current[count];
            candidate = parent < 0 ? new Candidate { SeenAt = now.Time } : before[parent];
            (candidate.Parent, candidate.Serial) = (candidate.Serial, ++serial);
            (candidate.Cluster, candidate.IsSeen) = (clusters[count], true);
            if (candidate.Test.LogLambda == 0 || candidate.Owner != 0)
                candidate.Origin = clusters[count].Cells;
        }

        for (int i = 0; i < before.Length && count < Capacity; i++)
        {
            if ((continued >> i & 1) == 0 && (before[i].IsSeen || (now.Time - before[i].SeenAt).TotalSeconds < LongestGapSeconds))
                current[count++] = before[i] with { IsSeen = false };
        }

        clustering.Labels.CopyTo(earlierLabels);
    }

    public void Claim()
    {
        Unclaimed.Fill(1);
        foreach (ref Candidate candidate in All)
        {
            Box swept = candidate.Swept.Union(candidate.Cluster.Cells);

            // What passes is not learned even if it is missed, or traffic would raise the bar for more.
            bool claims = (candidate.Cluster.Size >= LeastPassingSize && candidate.Way.Advances)
                || (candidate.Test.LogLambda >= Likely && candidate.Way.IdleSeconds < LongestIdleSeconds);
            if (claims)
                Unclaimed.Window(swept.Grow(2).Intersect(whole)).Clear();
            bool isInDoubt = candidate.Way.Seconds < 1 || candidate.Test.LogLambda is > 0 and < Likely;
            candidate.Swept = isInDoubt && !claims ? swept : candidate.Cluster.Cells;
        }
    }

    /// <summary>The nearest region within reach that is of a like size and that nothing goes on from, or −1.</summary>
    private static int Nearest(in Cluster cluster, ReadOnlySpan<Candidate> before, uint continued, TimeSpan time)
    {
        (int nearest, float least) = (-1, 1);
        for (int i = 0; i < before.Length; i++)
        {
            int size = before[i].Cluster.Size;
            if ((continued >> i & 1) != 0 || size > 4 * cluster.Size || cluster.Size > 4 * size)
                continue;
            float reach = MathF.Sqrt(size) + FastestUnmatched / Cells.Side * (float)(time - before[i].SeenAt).TotalSeconds;
            float distance = (cluster.Centre - before[i].Way.Centre).Length() / reach;
            if (distance < least)
                (nearest, least) = (i, distance);
        }

        return nearest;
    }

    /// <summary>The paper's R_i = w(R_{i+1}): the earlier region on which most of the cluster's cells land, or −1.</summary>
    private int MostOverlapped(in Cluster cluster, Plane<int> labels, MotionField flow, ReadOnlySpan<Candidate> before)
    {
        Span<int> votes = stackalloc int[FlowClustering.MaximumClusters];
        votes.Clear();
        for (int row = cluster.Cells.Top; row < cluster.Cells.Bottom; row++)
        {
            for (int column = cluster.Cells.Left; column < cluster.Cells.Right; column++)
            {
                if (labels[column, row] != cluster.Members)
                    continue;
                Vector2 source = new Vector2(column + 0.5f, row + 0.5f) + flow[column, row] / Cells.Side;
                int label = earlierLabels[
                    Math.Clamp((int)source.X, 0, whole.Width - 1), Math.Clamp((int)source.Y, 0, whole.Height - 1)];
                if (label != 0)
                    votes[BitOperations.TrailingZeroCount(label)]++;
            }
        }

        int most = -1;
        for (int i = 0; i < Math.Min(votes.Length, before.Length); i++)
            most = votes[i] > (most < 0 ? 0 : votes[most]) ? i : most;
        return most;
    }
}
