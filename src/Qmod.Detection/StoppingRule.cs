namespace Qmod.Detection;

/// <summary>
/// Decides, for the newest frame, whether something has started to move: Algorithm 3, Algorithm 2 or the baseline.
/// </summary>
internal sealed class StoppingRule(MotionPipeline motion, CandidateSet candidates, Segmenter segmenter, Tracker tracker)
{
    private const int None = -1;

    private int best = None;
    private FrameStatistics statistics;
    private int span;

    /// <summary>The newest frame's region that raises the alarm, or else is nearest to it. Empty if there is none.</summary>
    public Cluster Best => best == None ? default : candidates.All[best].Cluster;

    public FrameStatistics Decide(DetectorSettings settings)
    {
        best = FindBest(settings, out double logLambda);
        bool isBaseline = settings.Mode == DetectionMode.Baseline;
        (double f, span) = isBaseline ? BaselineStatistic.Of(motion.Window)
            : best == None ? default : candidates.All[best].Change.Best;
        FrameRecord now = motion.Window[0];
        double decision = isBaseline ? f : logLambda;
        return statistics = new FrameStatistics(now.Frame, now.MeanResidual, f, Change(span).Frame, logLambda, decision);
    }

    /// <summary>Opens an event if the last decision reached the threshold, and its mask is not too small.</summary>
    public void RaiseAlarm(DetectorSettings settings)
    {
        // The baseline goes by F alone, even where no region can be found.
        bool isBaseline = settings.Mode == DetectionMode.Baseline;
        if (statistics.Decision < settings.Threshold || (isBaseline ? !tracker.Tracks.IsEmpty : best == None))
            return;
        Candidate nothing = default;
        ref Candidate cause = ref best == None ? ref nothing : ref candidates.All[best];
        segmenter.Segment(cause.Cluster);
        if (isBaseline || segmenter.Region.Area >= LeastArea(settings))
        {
            FrameRecord change = Change(isBaseline ? span : segmenter.Span);
            tracker.Start(ref cause, segmenter.Region, change, LogLambda(cause, settings), motion.Window[0]);
        }
    }

    /// <summary>Algorithm 3 takes the sum since the k* that F proposes, and Algorithm 2 the highest for any k.</summary>
    private static float LogLambda(in Candidate candidate, DetectorSettings settings) => Math.Max(0,
        settings.Mode == DetectionMode.Exhaustive ? candidate.Test.LogLambda : candidate.Test.Since(candidate.Change.Best.Span));

    /// <summary>Of those that pass the threshold in one frame the largest goes first: a body before its limb.</summary>
    private int FindBest(DetectorSettings settings, out double highest)
    {
        ReadOnlySpan<Candidate> all = candidates.All;
        (int chosen, double chosenValue, highest) = (None, -1, 0);
        for (int index = 0; index < all.Length; index++)
        {
            if (!MayAlarm(all[index], settings))
                continue;
            double value = Math.Min(LogLambda(all[index], settings), settings.Threshold);
            if (value > chosenValue || (value == settings.Threshold && all[index].Cluster.Size > all[chosen].Cluster.Size))
                (chosen, chosenValue) = (index, value);
            highest = Math.Max(highest, LogLambda(all[index], settings));
        }

        return chosen;
    }

    private bool MayAlarm(in Candidate candidate, DetectorSettings settings) =>
        candidate.IsSeen && candidate.Cluster.Size >= LeastArea(settings)
        && (candidate.Owner == 0 || (candidate.Owner == Candidate.Displaced && tracker.HasRoom));

    private double LeastArea(DetectorSettings settings) => settings.MinimumObjectSize * motion.Meter.Whole.Area;

    private FrameRecord Change(int pairs) => motion.Window[Math.Clamp(pairs - 1, 0, Math.Max(0, motion.Window.Pairs - 1))];
}
