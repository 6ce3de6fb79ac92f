namespace Qmod.Detection;

/// <summary>
/// Decides, for the newest frame, whether something has started to move: Algorithm 3, Algorithm 2 or the baseline.
/// </summary>
internal sealed class StoppingRule(MotionPipeline motion, CandidateSet candidates, Segmenter segmenter, Tracker tracker)
{
    /// <summary>The best region of the newest frame that had not raised an alarm before. Empty if there is none.</summary>
    public Cluster Best { get; private set; }

    public FrameStatistics Decide(DetectorSettings settings)
    {
        float leastArea = (float)(settings.MinimumObjectSize * motion.Meter.Whole.Area);
        FrameWindow window = motion.Window;
        int best = FindBest(settings.Mode, leastArea);
        Candidate candidate = best < 0 ? default : candidates.All[best];
        Best = candidate.Cluster;
        double logLambda = Math.Max(0, LogLambda(candidate, settings.Mode));
        bool isBaseline = settings.Mode == DetectionMode.Baseline;
        (double f, int span) = isBaseline ? ChangeTimeStatistic.OfPicture(window) : (candidate.F, candidate.Span);
        double decision = isBaseline ? f : logLambda;

        if (decision >= settings.Threshold && (isBaseline ? tracker.Tracks.IsEmpty : best >= 0))
        {
            // The baseline goes by F alone, even where no region can be found.
            ref Candidate cause = ref best < 0 ? ref candidate : ref candidates.All[LargestPassing(best, settings, leastArea)];
            Best = cause.Cluster;
            segmenter.Segment(Best);
            span = isBaseline ? span : segmenter.Span;
            double evidence = Math.Max(0, LogLambda(cause, settings.Mode));
            if (isBaseline || segmenter.Region.Area >= leastArea)
                tracker.Start(ref cause, segmenter.Region, Change(span), evidence, window[0]);
        }

        return new FrameStatistics(window[0].Frame, window[0].MeanResidual, f, Change(span).Frame, logLambda, decision);
    }

    /// <summary>Algorithm 3 takes the sum since the k* that F proposes, and Algorithm 2 the highest for any k.</summary>
    private static float LogLambda(in Candidate candidate, DetectionMode mode) =>
        mode == DetectionMode.Exhaustive ? candidate.Test.LogLambda : candidate.Test.Since(candidate.Span);

    private int FindBest(DetectionMode mode, float leastArea)
    {
        ReadOnlySpan<Candidate> all = candidates.All;
        int best = -1;
        for (int index = 0; index < all.Length; index++)
        {
            if (MayAlarm(all[index], leastArea) && (best < 0 || LogLambda(all[index], mode) > LogLambda(all[best], mode)))
                best = index;
        }

        return best;
    }

    /// <summary>Of those that pass the threshold in one frame the largest goes first: a body before its limb.</summary>
    private int LargestPassing(int best, DetectorSettings settings, float leastArea)
    {
        ReadOnlySpan<Candidate> all = candidates.All;
        for (int index = 0; index < all.Length; index++)
        {
            if (MayAlarm(all[index], leastArea) && LogLambda(all[index], settings.Mode) >= settings.Threshold
                && all[index].Cluster.Size > all[best].Cluster.Size)
            {
                best = index;
            }
        }

        return best;
    }

    private bool MayAlarm(in Candidate candidate, float leastArea) => candidate.IsSeen && candidate.Cluster.Size >= leastArea
        && (candidate.Owner == 0 || (candidate.Owner == Candidate.Displaced && tracker.HasRoom));

    private FrameRecord Change(int span) => motion.Window[Math.Clamp(span - 1, 0, Math.Max(0, motion.Window.Pairs - 1))];
}
