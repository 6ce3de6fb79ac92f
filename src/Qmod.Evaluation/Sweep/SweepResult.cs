using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>Every mode's trade-off on one set of clips.</summary>
public sealed class SweepResult
{
    public SweepResult(IEnumerable<ClipTrial> trials)
    {
        Curves = [.. trials.GroupBy(trial => trial.Mode).Select(mode => new TradeOff(mode.Key, [.. mode]))];
        Claims =
        [
            .. from baseline in Curves.Where(curve => curve.Mode == DetectionMode.Baseline)
               from lambda in Curves.Where(curve => curve.Mode != DetectionMode.Baseline)
               from rule in Enum.GetValues<FalseAlarmRule>()
               select Claim.Check(lambda, baseline, rule),
        ];
    }

    public IReadOnlyList<TradeOff> Curves { get; }

    /// <summary>Empty unless the baseline and another mode were both run.</summary>
    public IReadOnlyList<Claim> Claims { get; }

    public int Clips => Curves[0].Trials.Count;

    public int ClipsWithObjects => Curves[0].Trials.Count(trial => trial.Clip.ChangeFrame is not null);

    public string ToSvg() => Chart.ToSvg(
        Plot(FalseAlarmRule.Paper, "False: early, or mask F under 0.75 (the paper)"),
        Plot(FalseAlarmRule.Timing, "False: early (timing alone)"));

    private Chart Plot(FalseAlarmRule rule, string title) =>
        new(title, "false-alarm rate (share of clips)", "least average delay (frames)", 480, 360)
        {
            Lines =
            [
                .. Curves.Select(curve => new Series(
                    curve.Mode.NameInPaper(),
                    curve.Mode switch
                    {
                        DetectionMode.Fast => Chart.Red,
                        DetectionMode.Exhaustive => Chart.Orange,
                        DetectionMode.Paper => Chart.Green,
                        _ => Chart.Blue,
                    },
                    [.. Steps(curve, rule)],
                    Dashed: curve.Mode == DetectionMode.Exhaustive)),
            ],
        };

    private IEnumerable<(double, double)> Steps(TradeOff curve, FalseAlarmRule rule)
    {
        for (int count = 0; count <= Clips; count++)
        {
            double delay = curve.LeastDelay(rule, count) ?? double.NaN;
            yield return ((double)count / Clips, delay);
            yield return (Math.Min(1, (count + 1.0) / Clips), delay);
        }
    }
}
