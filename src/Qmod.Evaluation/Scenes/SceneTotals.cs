namespace Qmod.Evaluation;

/// <summary>The figures over all scenes. Each is null where no scene can show it.</summary>
public sealed record SceneTotals(IReadOnlyList<SceneScore> Scenes)
{
    public int FalseAlarms => Scenes.Sum(scene => scene.FalseAlarms.Count);

    public double FreeSeconds => Scenes.Sum(scene => scene.FreeSeconds);

    public double? WronglyOn => FreeSeconds > 0 ? Scenes.Sum(scene => scene.WronglyOnSeconds) / FreeSeconds : null;

    public double? MaskF => Visits.Average(visit => visit.MaskF);

    public double? WorstCover => Scenes.Min(scene => scene.Cover);

    public double? MedianDelay
    {
        get
        {
            double[] delays = [.. Visits.Select(visit => visit.Delay).OfType<double>().Order()];
            return delays.Length == 0 ? null : (delays[(delays.Length - 1) / 2] + delays[delays.Length / 2]) / 2;
        }
    }

    private IEnumerable<VisitScore> Visits => Scenes.SelectMany(scene => scene.Visits);

    public (int Caught, int All) Count(bool pasted) =>
        (Visits.Count(visit => visit.IsPasted == pasted && visit.Caught), Visits.Count(visit => visit.IsPasted == pasted));
}
