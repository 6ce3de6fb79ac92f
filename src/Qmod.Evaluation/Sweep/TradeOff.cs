using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>What counts as a false alarm.</summary>
public enum FalseAlarmRule
{
    /// <summary>An alarm before the change, or one after it whose mask has an F-measure under 0.75.</summary>
    Paper,

    /// <summary>Only an alarm before the change.</summary>
    Timing,
}

/// <summary>All clips' first alarms at one threshold.</summary>
/// <param name="Delay">The paper's average detection delay, in frames. Null if every alarm came early.</param>
/// <param name="FalseByPaper">Clips with a false alarm.</param>
public sealed record OperatingPoint(
    double Threshold, double? Delay, int Detections, int Misses, int FalseByPaper, int FalseByTiming, double? MaskF)
{
    public int FalseAlarms(FalseAlarmRule rule) => rule == FalseAlarmRule.Paper ? FalseByPaper : FalseByTiming;
}

/// <summary>One mode's delay against its false alarms, as in the paper's figure 2.</summary>
public sealed class TradeOff
{
    public TradeOff(DetectionMode mode, IReadOnlyList<ClipTrial> trials)
    {
        (Mode, Trials) = (mode, trials);
        // Outcomes change only at a candidate's value, so these thresholds give every point that there is.
        Points =
            [.. trials.SelectMany(trial => trial.Candidates).Select(candidate => candidate.Value).Distinct().Order().Select(At)];
    }

    public DetectionMode Mode { get; }

    public IReadOnlyList<ClipTrial> Trials { get; }

    public IReadOnlyList<OperatingPoint> Points { get; }

    public OperatingPoint At(double threshold)
    {
        Verdict[] verdicts = [.. Trials.Select(trial => trial.Judge(threshold))];
        return new OperatingPoint(
            threshold,
            verdicts.Average(verdict => verdict.Delay),
            verdicts.Count(verdict => verdict is { Alarm: not null, Mistimed: false }),
            verdicts.Count(verdict => verdict.Missed),
            verdicts.Count(verdict => verdict.FalseByPaper),
            verdicts.Count(verdict => verdict.Mistimed),
            verdicts.Average(verdict => verdict.Alarm?.MaskF));
    }

    /// <summary>
    /// The least delay of any threshold that gives at most so many false alarms. Never alarming is always allowed.
    /// </summary>
    public double? LeastDelay(FalseAlarmRule rule, int falseAlarms) =>
        Points.Append(At(double.PositiveInfinity)).Where(point => point.FalseAlarms(rule) <= falseAlarms)
            .Min(point => point.Delay);
}
