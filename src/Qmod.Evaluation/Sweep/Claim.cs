using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>
/// The paper's claim that Λ has less delay than F at every false-alarm rate, checked at each rate that the clips can show.
/// </summary>
/// <param name="Slower">The rates at which Λ has more delay than F.</param>
public sealed record Claim(DetectionMode Mode, FalseAlarmRule Rule, int Faster, int Equal, IReadOnlyList<double> Slower)
{
    /// <summary>Λ is never slower, and is somewhere faster.</summary>
    public bool Holds => Slower.Count == 0 && Faster > 0;

    public static Claim Check(TradeOff lambda, TradeOff baseline, FalseAlarmRule rule)
    {
        int clips = lambda.Trials.Count;
        int[] order = [.. Enumerable.Range(0, clips + 1)
            .Select(count => Nullable.Compare(lambda.LeastDelay(rule, count), baseline.LeastDelay(rule, count)))];
        return new Claim(
            lambda.Mode, rule, order.Count(sign => sign < 0), order.Count(sign => sign == 0),
            [.. order.Index().Where(entry => entry.Item > 0).Select(entry => (double)entry.Index / clips)]);
    }
}
