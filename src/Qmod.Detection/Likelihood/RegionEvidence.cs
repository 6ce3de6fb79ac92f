namespace Qmod.Detection;

/// <summary>Adds the newest frame's term to the log Λ of each candidate region.</summary>
/// <param name="meters">As many regions can be measured at once. Each meter shares its own region's work too.</param>
internal sealed class RegionEvidence(MotionPipeline motion, CandidateSet candidates, RegionMeter[] meters, Perceptron network)
{
    /// <summary>
    /// A large region counts as this many samples of the fitted ratio, and one of <see cref="HalfSize"/> cells as half as many.
    /// Neighbouring cells have much in common, so their number levels off.
    /// </summary>
    private const float MostSamples = 12, HalfSize = 25;

    /// <summary>The ratio counts up to this, which keeps one frame's term under the default threshold.</summary>
    private const float LargestRatio = 2.4f;

    /// <summary>log 3. An outline can go on in three ways at each cell, which makes −log p(R) this much for each.</summary>
    private const float OutlineCost = 1.1f;

    private readonly float[][] measured =
        [.. Enumerable.Range(0, FlowClustering.MaximumClusters).Select(_ => new float[Features.OfRegion.Length])];

    private int taken;

    /// <summary>What was measured for one of the newest clusters, in the order of <see cref="Features.OfRegion"/>.</summary>
    public ReadOnlySpan<float> FeaturesOf(int index) => measured[index];

    public static float SamplesIn(in Cluster cluster) => MostSamples * cluster.Size / (cluster.Size + HalfSize);

    /// <summary>The paper's own term: Gaussian residuals, one sample a cell, and the prior on the region's outline.</summary>
    public static float UnfittedTerm(in Cluster cluster, float residualRatio) =>
        cluster.Size * residualRatio / 2 - OutlineCost * 2 * (cluster.Cells.Width + cluster.Cells.Height);

    /// <param name="seen">How many of the candidates have a cluster in the newest frame.</param>
    public void Update(int seen, bool isFitted)
    {
        // The first cluster is usually the largest. Keeping it to one meter leaves most of the others' memory untouched.
        taken = 0;
        motion.Workers.For(Math.Min(seen, Math.Min(meters.Length, motion.Workers.Count)), (evidence: this, seen, isFitted),
            static (all, meter) => all.evidence.UpdateWith(meter, all.seen, all.isFitted));
    }

    private void UpdateWith(int meter, int seen, bool isFitted)
    {
        for (int index = meter == 0 ? 0 : Interlocked.Increment(ref taken); index < seen;
            index = Interlocked.Increment(ref taken))
        {
            ref Candidate candidate = ref candidates.All[index];
            meters[meter].Measure(ref candidate, measured[index]);
            candidate.Test.Add(isFitted
                ? SamplesIn(candidate.Cluster) * Math.Clamp(network.Evaluate(measured[index]), -LargestRatio, LargestRatio)
                : UnfittedTerm(candidate.Cluster, measured[index].At(RegionFeature.ResidualRatio)));
        }
    }
}
