using System.Text.Json;
using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary>The whole of an evaluation as one JSON object.</summary>
internal static class EvalJson
{
    public static string Of(SweepResult result, DetectorSettings settings, TimeSpan deadline) => JsonLine.Of("evaluation", json =>
    {
        json.WriteNumber("version", 1);
        json.WriteNumber("clips", result.Clips);
        json.WriteNumber("clips_with_objects", result.ClipsWithObjects);
        json.WriteRounded("deadline", deadline.TotalSeconds);
        json.WriteObjects("claims", result.Claims, claim =>
        {
            json.WriteString("mode", claim.Mode.Key());
            json.WriteString("rule", claim.Rule == FalseAlarmRule.Paper ? "paper" : "timing");
            json.WriteBoolean("holds", claim.Holds);
            json.WriteNumber("rates_faster", claim.Faster);
            json.WriteNumber("rates_equal", claim.Equal);
            json.WriteNumber("rates_slower", claim.Slower.Count);
        });
        json.WriteObjects(
            "modes", result.Curves, curve => WriteCurve(json, curve, (settings with { Mode = curve.Mode }).Threshold));
    });

    private static void WriteCurve(Utf8JsonWriter json, TradeOff curve, double threshold)
    {
        int clips = curve.Trials.Count;
        json.WriteString("mode", curve.Mode.Key());
        json.WriteStartObject("configured");
        WritePoint(json, curve.At(threshold), clips);
        json.WriteEndObject();
        json.WriteObjects("clips", curve.Trials, trial => WriteClip(json, trial, trial.Judge(threshold)));
        json.WriteObjects("least_delay", Enumerable.Range(0, clips + 1), count =>
        {
            json.WriteRounded("false_alarm_rate", (double)count / clips, 4);
            json.WriteRounded("paper", curve.LeastDelay(FalseAlarmRule.Paper, count));
            json.WriteRounded("timing", curve.LeastDelay(FalseAlarmRule.Timing, count));
        });
        json.WriteObjects("points", curve.Points, point => WritePoint(json, point, clips));
    }

    private static void WritePoint(Utf8JsonWriter json, OperatingPoint point, int clips)
    {
        json.WriteRounded("threshold", point.Threshold, 6);
        json.WriteRounded("delay", point.Delay);
        json.WriteNumber("detections", point.Detections);
        json.WriteNumber("misses", point.Misses);
        json.WriteRounded("false_alarm_rate_paper", (double)point.FalseByPaper / clips, 4);
        json.WriteRounded("false_alarm_rate_timing", (double)point.FalseByTiming / clips, 4);
        json.WriteRounded("mask_f", point.MaskF);
    }

    private static void WriteClip(Utf8JsonWriter json, ClipTrial trial, Verdict verdict)
    {
        json.WriteString("clip", trial.Clip.Name);
        json.WriteString("outcome", verdict switch
        {
            { Mistimed: true } => "false_alarm",
            { Missed: true } => "miss",
            { FalseByPaper: true } => "poor_mask",
            _ => "right",
        });
        json.WriteRounded("change_frame", trial.Clip.ChangeFrame);
        json.WriteRounded("frame", verdict.Alarm?.Frame);
        json.WriteRounded("mask_f", verdict.Alarm?.MaskF);
        json.WriteRounded("highest", trial.Candidates.Count > 0 ? trial.Candidates[^1].Value : 0);
    }
}
