namespace Qmod.Detection;

/// <summary>Adds the newest frame's term to the log Λ of each candidate region.</summary>
/// <param name="meters">As many regions can be measured at once. Each meter shares its own region's work too.</param>
internal sealed class RegionEvidence(MotionPipeline motion, CandidateSet candidates, RegionMeter[] meters, Perceptron network)
{
    /// <summary>One frame at 30 a second counts up to this, so that no single pair of frames raises an alarm.</summary>
    private const float LargestTerm = 12;

    /// <summary>A region of this many cells counts half as much as a very large one.</summary>
    private const float HalfSize = 25;

    /// <summary>A followed object's warps are fitted again when they would be this old, or it overlaps its past less.</summary>
    private const float OldestWarpSeconds = 0.12f, LeastOverlap = 0.8f;

    private readonly float[][] measured =
        [.. Enumerable.Range(0, FlowClustering.MaximumClusters).Select(_ => new float[Features.OfRegion.Length])];

    private int taken, count;

    /// <summary>Whether a followed object may keep its warps for a few frames.</summary>
    public bool SparesFollowedObjects { get; init; }

    /// <summary>What was measured for one of the newest clusters, in the order of <see cref="Features.OfRegion"/>.</summary>
    public ReadOnlySpan<float> FeaturesOf(int index) => measured[index];

    /// <summary>
    /// How many samples a region is in one frame, with a large one at 30 frames a second as one. Neighbouring cells and frames
    /// have much in common, so it levels off with size, and grows with the time between frames.
    /// </summary>
    public float SamplesIn(in Cluster cluster) => MathF.Sqrt(30 * motion.FrameSeconds) * cluster.Size / (cluster.Size + HalfSize);

    /// <param name="seen">How many of the candidates have a cluster in the newest frame.</param>
    public void Update(int seen)
    {
        if (seen == 0)
            return;

        // The first cluster is usually the largest. Keeping it to one meter leaves most of the others' memory untouched.
        (taken, count) = (0, seen);
        motion.Workers.For(Math.Min(seen, Math.Min(meters.Length, motion.Workers.Count)), this,
            static (evidence, meter) => evidence.UpdateWith(meter));
    }

    /// <summary>Only an object that has raised its alarm and is plainly going on, so that no alarm waits for this.</summary>
    private bool MayKeepWarps(in Candidate candidate) => candidate.Owner > 0 && candidate.Test.LastTerm > 0
        && candidate.Test.LogLambda >= SequentialTest.ChangeBack && candidate.Overlap >= LeastOverlap
        && (candidate.WarpsAge + 1) * motion.PairSeconds < OldestWarpSeconds;

    private void UpdateWith(int meter)
    {
        for (int index = meter == 0 ? 0 : Interlocked.Increment(ref taken); index < count;
            index = Interlocked.Increment(ref taken))
        {
            ref Candidate candidate = ref candidates.All[index];
            meters[meter].Measure(ref candidate, measured[index], SparesFollowedObjects && MayKeepWarps(candidate));
            float term = Math.Clamp(network.Evaluate(measured[index]), -LargestTerm, LargestTerm);
            candidate.Test.Add(SamplesIn(candidate.Cluster) * term);
        }
    }
}
