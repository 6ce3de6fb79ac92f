namespace Qmod.Detection;

/// <summary>
/// Decides, for the newest frame, whether something has started to move: Algorithm 3, Algorithm 2 or the baseline.
/// </summary>
internal sealed class StoppingRule(
    PlanePool pool, int width, int height, DetectorSettings settings, MotionPipeline motion, FlowClustering clustering,
    Tracker tracker)
{
    /// <summary>
    /// A frame's segmentations may cover this share of the picture before no more is begun. It counts work, not time.
    /// </summary>
    private const float SegmentationBudget = 0.6f;

    private const int MostClustersTried = 5;

    /// <summary>
    /// A region that cannot reach the threshold is not segmented. With no threshold, this share of the default stands in.
    /// </summary>
    private const float WorthMeasuring = 0.5f;

    /// <summary>A followed object needs no change time, so its mask comes from this many pairs only.</summary>
    private const int FollowingPairs = 4;

    /// <summary>A followed object is moving while its own motion takes away this much of the null residual.</summary>
    private const float MovingGain = 0.1f;

    /// <summary>Any gain will do at this mean salience, which a slow mover gathers over several frames.</summary>
    private const float MovingSalience = 0.2f;

    private readonly RegionTest test = new(pool, width, height, motion, clustering);
    private readonly float leastArea = (float)(settings.MinimumObjectSize * motion.Meter.Whole.Area);
    private readonly double gate = settings.Sensitivity > 0
        ? settings.Threshold : WorthMeasuring * DetectorSettings.DefaultThreshold(DetectionMode.Fast);
    private int budget;

    /// <summary>The best region that has not raised an alarm before this frame.</summary>
    public Region Candidate { get; } = new(pool, width, height);

    public FrameStatistics Decide()
    {
        budget = (int)(SegmentationBudget * motion.Meter.Whole.Area);
        Candidate.Clear();
        Span<Cluster> unclaimed = stackalloc Cluster[FlowClustering.MaximumClusters];
        Span<Cluster> followed = stackalloc Cluster[Detector.MaximumObjects];
        unclaimed = unclaimed[..Math.Min(MostClustersTried, tracker.Sort(clustering.Clusters, followed, unclaimed))];

        Verdict verdict = settings.Mode == DetectionMode.Baseline ? Baseline(unclaimed) : Quickest(unclaimed);
        Follow(followed);
        FrameRecord now = motion.Window[0], change = motion.Window[Math.Max(0, verdict.Span - 1)];
        double decision = settings.Mode == DetectionMode.Baseline ? verdict.F : verdict.LogLambda;
        if (decision >= settings.Threshold && tracker.HasRoom
            && (settings.Mode != DetectionMode.Baseline || tracker.Tracks.IsEmpty))
        {
            tracker.Start(Candidate.Mask, change, verdict.LogLambda, now);
        }

        return new FrameStatistics(now.Frame, now.MeanResidual, verdict.F, change.Frame, verdict.LogLambda, decision);
    }

    /// <summary>Algorithm 3, in which F proposes one change time, and Algorithm 2, which tries them all.</summary>
    private Verdict Quickest(ReadOnlySpan<Cluster> clusters)
    {
        Verdict best = default;
        foreach (Cluster cluster in clusters)
        {
            // The first cluster is followed all the same, as it gives the frame its F.
            if (test.Initialise(cluster) <= Math.Max(gate, best.LogLambda) && (best.Span > 0 || cluster.Size < leastArea))
                continue;
            test.Follow(motion.Window.Pairs);
            int proposed = ChangeTimeStatistic.ProposeSpan(test.Pairs);
            (int first, int last) = settings.Mode == DetectionMode.Fast ? (proposed, proposed) : (1, test.Pairs.Length);
            if (best.Span == 0)
                best = new Verdict(proposed, ChangeTimeStatistic.OfRegion(test.Pairs, proposed), 0);

            bool segmented = false;
            for (int span = first; span <= last; span++)
            {
                if (test.Bound(span) <= Math.Max(gate, best.LogLambda))
                    continue;
                segmented = true;
                float logLambda = test.LogLambda(span);
                if (logLambda > best.LogLambda && test.Area >= leastArea)
                {
                    best = new Verdict(span, ChangeTimeStatistic.OfRegion(test.Pairs, span), logLambda);
                    Candidate.Set(test.Mask);
                }
            }

            budget -= segmented ? test.Box.Area : 0;
            if (budget <= 0 || best.LogLambda >= settings.Threshold)
                break;
        }

        return best;
    }

    /// <summary>F over the whole picture decides. The strongest cluster only supplies a mask.</summary>
    private Verdict Baseline(ReadOnlySpan<Cluster> clusters)
    {
        (double f, int span) = ChangeTimeStatistic.OfPicture(motion.Window);
        if (clusters.IsEmpty)
            return new Verdict(span, f, 0);
        test.Initialise(clusters[0]);
        test.Follow(motion.Window.Pairs);
        float logLambda = test.LogLambda(ChangeTimeStatistic.ProposeSpan(test.Pairs));
        Candidate.Set(test.Mask);
        return new Verdict(span, f, logLambda);
    }

    /// <summary>Objects take turns at what is left of the budget. The others keep their propagated regions.</summary>
    private void Follow(ReadOnlySpan<Cluster> clusters)
    {
        for (int turn = 0; turn < tracker.Tracks.Length; turn++)
        {
            int index = (int)((motion.Scenery.Age + turn) % tracker.Tracks.Length);
            if (clusters[index].Size == 0)
                continue;
            Track track = tracker.Tracks[index];
            test.Initialise(clusters[index]);
            test.Follow(FollowingPairs);
            if (test.Pairs[0].Gain > (clusters[index].Strength > MovingSalience * clusters[index].Size ? 0 : MovingGain))
                track.Moved(test.Pairs[0].Step, motion.Window[0].Time);
            if (budget <= 0 && turn > 0)
                continue;
            budget -= test.Box.Area;
            test.Segment(test.Pairs.Length, mostRungs: 2);
            if (test.Area >= leastArea)
                track.Region.Set(test.Mask);
        }
    }

    /// <param name="Span">n − k* + 1, or zero if nothing was proposed.</param>
    private readonly record struct Verdict(int Span, double F, double LogLambda);
}
