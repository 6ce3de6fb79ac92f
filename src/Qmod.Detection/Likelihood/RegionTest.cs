using System.Numerics;

namespace Qmod.Detection;

/// <summary>
/// The paper's Algorithm 1: for one cluster of cumulative flow and a change time k, the region R_n and log Λ_{k,n}.
/// </summary>
internal sealed class RegionTest
{
    /// <summary>The box leaves this many cells around the cluster: room to grow, and background to compare with.</summary>
    private const int BoxMargin = 6;

    /// <summary>
    /// A region earns nothing for growing beyond this multiple of its cluster, which makes <see cref="Bound"/> exact.
    /// </summary>
    private const float MostGrowth = 1.2f;

    /// <summary>
    /// Frames are compared back to where the region was this many pixels away. Beyond, a limb or a turn hides the match.
    /// </summary>
    private const float FarEnough = 16;
    private const int AlwaysComparedPairs = 6;

    private readonly MotionPipeline motion;
    private readonly FlowClustering clustering;
    private readonly Trajectories trajectories;
    private readonly SceneryTest scenery;
    private readonly RegionSegmentation segmentation;
    private readonly LikelihoodRatio likelihood;
    private readonly Plane<float> initialMemory, weightMemory;
    private float mostArea, placeChance;

    public RegionTest(PlanePool pool, int width, int height, MotionPipeline motion, FlowClustering clustering)
    {
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        (this.motion, this.clustering) = (motion, clustering);
        trajectories = new Trajectories(pool, columns, rows, motion.Window);
        RegionWarps warps = new(pool, columns, rows, motion, trajectories);
        scenery = new SceneryTest(motion, clustering);
        segmentation = new RegionSegmentation(pool, width, height, motion.Window, motion.Meter, warps);
        likelihood = new LikelihoodRatio(pool, columns, rows, motion, trajectories, warps);
        (initialMemory, weightMemory) = (pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
    }

    /// <summary>The cells that are worked on. The cost of every step grows with their number.</summary>
    public Box Box { get; private set; }

    public ReadOnlySpan<PairSummary> Pairs => trajectories.Pairs;

    public Plane<byte> Mask => segmentation.Mask;

    /// <summary>The region's area in cells.</summary>
    public float Area => Grid.Sum(segmentation.Share);

    private Plane<float> Initial => initialMemory.Resized(Box.Width, Box.Height);

    private Plane<float> Weights => weightMemory.Resized(Box.Width, Box.Height);

    /// <summary>Takes a cluster as the initial region.</summary>
    /// <returns>What log Λ can reach at any change time.</returns>
    public float Initialise(in Cluster cluster)
    {
        // Whole vectors of cells, so that no kernel writes outside the box.
        Box grown = cluster.Cells.Grow(BoxMargin + (int)MathF.Sqrt(cluster.Size) / 8);
        Box = (grown with { Left = grown.Left & -4, Right = grown.Right + 3 & -4 }).Intersect(motion.Meter.Whole);
        clustering.Draw(cluster, Box, Initial);
        Grid.Multiply(Initial, clustering.Salience.Window(Box), Weights);
        (mostArea, placeChance) = (MostGrowth * cluster.Size, scenery.OfPlace(cluster, Box, Weights));
        return LikelihoodRatio.Bound(mostArea) * placeChance;
    }

    /// <summary>Follows the region back through at most this many pairs, and fills <see cref="Pairs"/>.</summary>
    public void Follow(int pairs) => trajectories.Follow(Box, Weights, pairs);

    /// <summary>What log Λ can reach at one change time, known before any segmentation.</summary>
    public float Bound(int span) => LikelihoodRatio.Bound(mostArea) * placeChance * scenery.OfPath(Pairs[..span]);

    /// <param name="mostRungs">How many earlier frames may be compared, from 2 to <see cref="RegionWarps.MaximumRungs"/>.</param>
    public void Segment(int span, int mostRungs)
    {
        int lag = 0;
        for (Vector2 way = default; lag < span && (lag < AlwaysComparedPairs || way.Length() < FarEnough); lag++)
            way += Pairs[lag].Step;
        segmentation.Segment(Box, Initial, motion.Consistency().Window(Box), lag, mostRungs);
    }

    public float LogLambda(int span)
    {
        // A large region has samples to spare, and would make the slowest frame.
        Segment(span, RegionWarps.MaximumRungs - Math.Min(2, 3 * Box.Area / motion.Meter.Whole.Area));
        return likelihood.Evaluate(Box, segmentation.Share, mostArea, segmentation.ColourSeparation, scenery.Parallax)
            * placeChance * scenery.OfPath(Pairs[..span]);
    }
}
