using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary>An evaluation for people to read.</summary>
internal static class EvalTables
{
    private static readonly double[] Sensitivities = [2, 1.5, 1, 0.7, 0.5, 0.25, 0.125];
    private static readonly int[] RatesInPercent = [0, 5, 10, 20, 30, 50, 100];

    public static void Write(TextWriter output, SweepResult result, DetectorSettings settings)
    {
        output.WriteLine(
            $"Clips: {result.Clips}, of which {result.ClipsWithObjects} with an object. Only each clip's first alarm is judged.");
        output.WriteLine("Delay is in frames, and a miss counts as the deadline. False-alarm rates are shares of the clips:");
        output.WriteLine(
            $"by timing, an alarm before the change; by the paper, also one whose mask has F under {MaskScore.Good}.");
        foreach (TradeOff curve in result.Curves)
            WriteSweep(output, curve, settings);
        if (result.ClipsWithObjects > 0)
        {
            foreach (FalseAlarmRule rule in Enum.GetValues<FalseAlarmRule>())
                WriteLeastDelays(output, result, rule);
            WriteClaims(output, result);
        }

        output.WriteLine();
    }

    public static string Figure(double? value, string format) => value?.ToString(format, null) ?? "-";

    private static string Name(FalseAlarmRule rule) => rule == FalseAlarmRule.Paper ? "by the paper's rule" : "by timing alone";

    private static void WriteSweep(TextWriter output, TradeOff curve, DetectorSettings settings)
    {
        output.WriteLine($"\n{curve.Mode.NameInPaper()} (mode {curve.Mode.Key()})");
        output.WriteLine("  sensitivity  threshold   delay  misses  false: paper  timing  mask F");
        double clips = curve.Trials.Count;
        foreach (double sensitivity in Sensitivities.Append(settings.Sensitivity).Distinct().OrderDescending())
        {
            OperatingPoint point = curve.At((settings with { Mode = curve.Mode, Sensitivity = sensitivity }).Threshold);
            output.WriteLine(
                $"  {sensitivity,11:G3}  {point.Threshold,9:G4}  {Figure(point.Delay, "F1"),6}  {point.Misses,6}  "
                + $"{point.FalseByPaper / clips,12:0%}"
                + $"  {point.FalseByTiming / clips,6:0%}  "
                + $"{Figure(point.MaskF, "F2"),6}{(sensitivity == settings.Sensitivity ? "  <- configured" : "")}");
        }
    }

    private static void WriteLeastDelays(TextWriter output, SweepResult result, FalseAlarmRule rule)
    {
        output.WriteLine($"\nLeast delay at a false-alarm rate, {Name(rule)}");
        output.WriteLine($"  {"at most",-12}" + string.Concat(RatesInPercent.Select(rate => $"{rate,6}%")));
        foreach (TradeOff curve in result.Curves)
        {
            output.WriteLine($"  {curve.Mode.NameInPaper(),-12}"
                + string.Concat(
                    RatesInPercent.Select(rate => $"{Figure(curve.LeastDelay(rule, rate * result.Clips / 100), "F1"),7}")));
        }
    }

    private static void WriteClaims(TextWriter output, SweepResult result)
    {
        if (result.Claims.Count > 0)
            output.WriteLine("\nThe paper claims that Λ has less delay than F at every false-alarm rate.");
        foreach (Claim claim in result.Claims)
        {
            string verdict = !claim.Holds ? "does not hold" : claim.Equal > 0 ? "holds but for ties" : "holds";
            string where = claim.Slower.Count > 0 ? $" (from {claim.Slower[0]:0%} to {claim.Slower[^1]:0%})" : "";
            output.WriteLine(
                $"  {claim.Mode.NameInPaper()}, {Name(claim.Rule)}: {verdict}. "
                + $"Less at {claim.Faster} rates, equal at {claim.Equal}, more at {claim.Slower.Count}{where}.");
        }
    }
}
