using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>A frame at which the statistic was higher than ever before, and so the first alarm for some thresholds.</summary>
/// <param name="MaskF">Null before the change, and where there are no labels.</param>
public readonly record struct Candidate(long Frame, double Value, double? MaskF);

/// <summary>How a first alarm, or the lack of one, is judged.</summary>
/// <param name="Delay">In frames. Null for a quiet clip or an early alarm; the deadline for a miss.</param>
public readonly record struct Verdict(Candidate? Alarm, bool Mistimed, bool Missed, long? Delay)
{
    public bool FalseByPaper => Mistimed || Alarm?.MaskF < MaskScore.Good;
}

/// <summary>What one mode would do on one clip, at every threshold.</summary>
/// <param name="Deadline">Frames after the change by which an alarm must come.</param>
public sealed record ClipTrial(Clip Clip, DetectionMode Mode, long Deadline, IReadOnlyList<Candidate> Candidates)
{
    public Verdict Judge(double threshold)
    {
        foreach (Candidate alarm in Candidates)
        {
            if (alarm.Value < threshold)
                continue;
            return Clip.ChangeFrame is { } change && alarm.Frame >= change - Clip.Slack
                ? new Verdict(alarm, Mistimed: false, Missed: false, Math.Max(0, alarm.Frame - change))
                : new Verdict(alarm, Mistimed: true, Missed: false, Delay: null);
        }

        bool missed = Clip.ChangeFrame is not null;
        return new Verdict(Alarm: null, Mistimed: false, missed, missed ? Deadline : null);
    }
}
