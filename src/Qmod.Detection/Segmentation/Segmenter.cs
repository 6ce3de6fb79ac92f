using System.Numerics;

namespace Qmod.Detection;

/// <summary>Takes a cluster of the newest frame through Algorithm 1 to a mask. Only a mask that is asked for is made.</summary>
internal sealed class Segmenter(
    PlanePool pool, int width, int height, MotionPipeline motion, FlowClustering clustering, RegionTools tools)
{
    /// <summary>
    /// Frames are compared back to where the region was this many pixels away. Beyond, a limb or a turn hides the match.
    /// </summary>
    private const float FarEnough = 16;
    private const int AlwaysComparedPairs = 6;

    /// <summary>The descent has failed if it leaves less than this share of the cluster, whose cells are then the mask.</summary>
    private const float LeastShare = 0.08f;

    /// <summary>A region of which less than this was in view was still coming in.</summary>
    private const float EnteringShare = 0.5f;

    private readonly RegionSegmentation segmentation = new(pool, width, height, motion, tools.Warps);

    private (long Frame, int Members) segmented = (-1, 0);

    /// <summary>R_n in the whole picture, from 0 to 255.</summary>
    public Plane<byte> Mask => segmentation.Mask;

    /// <summary>Each cell's share of <see cref="Mask"/>.</summary>
    public Region Region { get; } = new(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>n − k* + 1, as F proposes it over the whole window.</summary>
    public int Span { get; private set; }

    public void Segment(in Cluster cluster)
    {
        if (segmented == (motion.Window[0].Frame, cluster.Members))
            return;
        segmented = (motion.Window[0].Frame, cluster.Members);
        if (cluster.Size == 0)
        {
            Region.Share.Clear();
            Region.Measure();
            return;
        }

        Box box = cluster.WorkingBox(motion.Meter.Whole, extraMargin: 2);
        Plane<float> initial = tools.Share.Resized(box.Width, box.Height);
        Plane<float> weights = tools.Weights.Resized(box.Width, box.Height);
        clustering.Draw(cluster, box, initial);
        Grid.Multiply(initial, clustering.Weights.Window(box), weights);
        tools.Trajectories.Follow(box, weights);
        ReadOnlySpan<PairSummary> pairs = tools.Trajectories.Pairs;
        Span = ChangeTimeStatistic.Maximise(tools.Trajectories.Gains).Span;

        int lag = 0;
        for (Vector2 way = default; lag < Span && (lag < AlwaysComparedPairs || way.Length() < FarEnough); lag++)
            way += pairs[lag].Step;

        // Gains are discounted at the picture's edge, so there any that beats chance is one of the object's steps. Its first
        // sliver shows none at all.
        while (Span < pairs.Length && pairs[Span].Visible < EnteringShare
            && pairs[Span - 1].Gain > ChangeTimeStatistic.ChanceGain)
        {
            Span++;
        }

        segmentation.Segment(box, initial, motion.Consistency().Window(box), lag);
        if (Grid.Sum(segmentation.Share) < LeastShare * cluster.Size)
            Resampling.FromCells(initial, Mask.Window(box.Scale(Cells.Side)));
        Resampling.ToCells(Mask, Region.Share);
        Region.Measure();
    }
}
