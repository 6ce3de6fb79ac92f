namespace Qmod.Detection;

/// <summary>The paper's Algorithm 1: for one cluster of cumulative flow and a change time k, the region R_n and log Λ_{k,n}.</summary>
internal sealed class RegionTest
{
    /// <summary>The box leaves this many cells around the cluster: room to grow, and background to compare with.</summary>
    private const int BoxMargin = 6;

    private readonly MotionPipeline motion;
    private readonly FlowClustering clustering;
    private readonly Trajectories trajectories;
    private readonly RegionSegmentation segmentation;
    private readonly LikelihoodRatio likelihood;
    private readonly Plane<float> initialMemory, weightMemory;

    public RegionTest(PlanePool pool, int width, int height, MotionPipeline motion, FlowClustering clustering)
    {
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        (this.motion, this.clustering) = (motion, clustering);
        trajectories = new Trajectories(pool, columns, rows, motion.Window);
        RegionWarps warps = new(pool, columns, rows, motion, trajectories);
        segmentation = new RegionSegmentation(pool, width, height, motion.Window, warps);
        likelihood = new LikelihoodRatio(pool, columns, rows, motion, clustering, trajectories, warps);
        (initialMemory, weightMemory) = (pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
    }

    /// <summary>The cells that are worked on. The cost of every step grows with their number.</summary>
    public Box Box { get; private set; }

    public ReadOnlySpan<PairSummary> Pairs => trajectories.Pairs;

    public Plane<byte> Mask => segmentation.Mask;

    /// <summary>The region's area in cells.</summary>
    public float Area => Grid.Sum(segmentation.Share);

    private Plane<float> Initial => initialMemory.Resized(Box.Width, Box.Height);

    /// <summary>Takes a cluster as the initial region, and follows it back through at most <paramref name="pairs"/> pairs.</summary>
    public void Initialise(in Cluster cluster, int pairs)
    {
        // Whole vectors of cells, so that no kernel writes outside the box.
        Box grown = cluster.Cells.Grow(BoxMargin + (int)MathF.Sqrt(cluster.Size) / 8);
        Box = (grown with { Left = grown.Left & -4, Right = grown.Right + 3 & -4 }).Intersect(motion.Meter.Whole);
        Plane<float> weights = weightMemory.Resized(Box.Width, Box.Height);
        clustering.Draw(cluster, Box, Initial);
        Grid.Multiply(Initial, clustering.Salience.Window(Box), weights);
        trajectories.Follow(Box, weights, pairs);
        likelihood.Prepare(cluster, Box, weights);
    }

    /// <summary>What log Λ can reach at most, known before any segmentation.</summary>
    public float Bound(int span) => likelihood.Bound(span);

    public void Segment(int span) => segmentation.Segment(Box, Initial, span);

    public float LogLambda(int span)
    {
        Segment(span);
        return likelihood.Evaluate(span, segmentation.Share, segmentation.ColourSeparation);
    }
}
