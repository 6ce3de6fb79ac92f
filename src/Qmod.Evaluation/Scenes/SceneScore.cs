using Qmod.Capture;
using Qmod.Detection;

namespace Qmod.Evaluation;

/// <param name="Delay">In seconds. Null unless free footage leads up to the visit.</param>
/// <param name="Alarms">How many events began during it.</param>
public sealed record VisitScore(Stretch Frames, bool IsPasted, bool Caught, double? Delay, double? MaskF, int Alarms);

/// <summary>How a detector that was left running did on one scene. docs/evaluation.md defines the figures.</summary>
/// <param name="FalseAlarms">Their frames.</param>
/// <param name="Cover">Null unless the scene is busy.</param>
public sealed record SceneScore(
    string Name, double FreeSeconds, double WronglyOnSeconds, IReadOnlyList<long> FalseAlarms, IReadOnlyList<VisitScore> Visits,
    double? Cover)
{
    private const double AftermathSeconds = 1, LeadInSeconds = 0.5, LeastPrecision = 0.25;

    public static SceneScore Measure(LabelledScene scene, DetectorSettings settings, CancellationToken cancellation)
    {
        SceneRun run = new((width, height) => new Detector(width, height, settings));
        using RepeatedSource video = new(() => Recording.Open(scene.Video, cancellation: cancellation), scene.Plays);
        run.Watch(video, File.Exists(scene.Truth) ? scene.Truth : null, cancellation);
        long last = scene.Free.Concat(scene.Visits).Append(scene.Pasted ?? default).Max(stretch => stretch.Last);
        return last < run.Frames / scene.Plays
            ? Judge(scene, run.Alarms, run.Frames)
            : throw new InvalidDataException(
                $"{scene.Name}: frame {last} is labelled, but it has only {run.Frames / scene.Plays} frames, counted from 0. "
                + "Correct the label.");
    }

    internal static SceneScore Judge(LabelledScene scene, IReadOnlyList<Alarm> alarms, long frames)
    {
        double rate = scene.FramesPerSecond;
        long aftermath = (long)Math.Round(AftermathSeconds * rate), firstWatched = (long)Math.Round(rate);
        bool IsFree(long frame) => scene.Free.Any(stretch => stretch.Contains(frame))
            && !scene.Visits.Any(visit => frame >= visit.Last && frame < visit.Last + aftermath);
        bool IsOpen(long frame) => alarms.Any(alarm => frame >= alarm.Frame && frame < alarm.End);

        long free = 0, wronglyOn = 0, covered = 0;
        for (long frame = 0; frame < frames; frame++)
        {
            (bool isFree, bool isOpen) = (IsFree(frame), IsOpen(frame));
            free += isFree ? 1 : 0;
            wronglyOn += isFree && isOpen ? 1 : 0;
            covered += isOpen && frame >= firstWatched ? 1 : 0;
        }

        List<VisitScore> visits = [.. scene.Visits.Select(visit => JudgeVisit(scene, visit, alarms, isPasted: false))];
        if (scene.Pasted is { } pasted)
            visits.Add(JudgeVisit(scene, pasted, alarms, isPasted: true));
        return new SceneScore(scene.Name, free / rate, wronglyOn / rate, [.. alarms.Select(alarm => alarm.Frame).Where(IsFree)],
            visits, scene.IsBusy && frames > firstWatched ? (double)covered / (frames - firstWatched) : null);
    }

    private static VisitScore JudgeVisit(LabelledScene scene, Stretch visit, IReadOnlyList<Alarm> alarms, bool isPasted)
    {
        double leadIn = LeadInSeconds * scene.FramesPerSecond;
        bool isLedIn = scene.Free.Any(free =>
            free.Last - free.First >= leadIn && free.Last < visit.First && visit.First - free.Last <= leadIn);
        Alarm[] begun =
            [.. alarms.Where(alarm => alarm.Frame >= visit.First - ClipTable.ModelLabelSlack && alarm.Frame <= visit.Last)];
        if (begun.FirstOrDefault(alarm => !(alarm.Mask?.Precision < LeastPrecision)) is { } own)
        {
            double? delay = isLedIn ? Math.Max(0, own.Frame - visit.First) / scene.FramesPerSecond : null;
            return new VisitScore(visit, isPasted, Caught: true, delay, own.Mask?.F, begun.Length);
        }

        bool stillOpen = !isLedIn && begun.Length == 0
            && alarms.Any(alarm => alarm.Frame < visit.First && visit.First < alarm.End);
        return new VisitScore(visit, isPasted, stillOpen, Delay: null, MaskF: null, begun.Length);
    }
}
