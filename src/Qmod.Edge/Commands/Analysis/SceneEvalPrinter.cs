using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>An evaluation of labelled scenes, for people and as JSON.</summary>
internal static class SceneEvalPrinter
{
    public static void Write(TextWriter output, SceneTotals totals)
    {
        foreach (SceneScore scene in totals.Scenes)
        {
            List<string> findings = [.. scene.Visits.Where(visit => !visit.Caught)
                .Select(visit => $"missed the visit at frames {visit.Frames.First} to {visit.Frames.Last}")];
            if (scene.FalseAlarms.Count > 0)
                findings.Add($"false alarms at frames {string.Join(", ", scene.FalseAlarms)}");
            if (scene.Cover is { } cover)
                findings.Add($"cover {cover:F2}");
            if (findings.Count > 0)
                output.WriteLine(Text.OneLine($"{scene.Name}: {string.Join("; ", findings)}"));
        }

        ((int caught, int all), (int pastedCaught, int pasted)) = (totals.Count(pasted: false), totals.Count(pasted: true));
        output.WriteLine($"Scenes          {totals.Scenes.Count}");
        output.WriteLine($"False alarms    {totals.FalseAlarms} in {totals.FreeSeconds / 60:F1} free minutes");
        output.WriteLine($"Wrongly on      {EvalTables.Figure(totals.WronglyOn, "0.0%")}");
        output.WriteLine($"Visits caught   {caught} of {all}{(pasted > 0 ? $", and {pastedCaught} of {pasted} pasted" : "")}");
        output.WriteLine($"Median delay    {EvalTables.Figure(totals.MedianDelay, "0.00 s")}");
        output.WriteLine($"Mask F          {EvalTables.Figure(totals.MaskF, "F2")}");
        output.WriteLine($"Worst cover     {EvalTables.Figure(totals.WorstCover, "F2")}");
    }

    public static string ToJson(SceneTotals totals, DetectorSettings settings) => JsonLine.Of("scene_evaluation", json =>
    {
        json.WriteNumber("version", 1);
        json.WriteString("mode", settings.Mode.Key());
        json.WriteRounded("threshold", settings.Threshold);
        json.WriteNumber("false_alarms", totals.FalseAlarms);
        json.WriteRounded("free_seconds", totals.FreeSeconds);
        json.WriteRounded("wrongly_on", totals.WronglyOn, 4);
        json.WriteNumber("visits", totals.Count(pasted: false).All);
        json.WriteNumber("visits_caught", totals.Count(pasted: false).Caught);
        json.WriteNumber("pasted", totals.Count(pasted: true).All);
        json.WriteNumber("pasted_caught", totals.Count(pasted: true).Caught);
        json.WriteRounded("median_delay", totals.MedianDelay);
        json.WriteRounded("mask_f", totals.MaskF);
        json.WriteRounded("worst_cover", totals.WorstCover);
        json.WriteObjects("scenes", totals.Scenes, scene =>
        {
            json.WriteString("scene", scene.Name);
            json.WriteRounded("free_seconds", scene.FreeSeconds);
            json.WriteRounded("wrongly_on_seconds", scene.WronglyOnSeconds);
            json.WriteRounded("cover", scene.Cover);
            json.WriteObjects("false_alarms", scene.FalseAlarms, frame => json.WriteNumber("frame", frame));
            json.WriteObjects("visits", scene.Visits, visit =>
            {
                json.WriteNumber("first_frame", visit.Frames.First);
                json.WriteNumber("last_frame", visit.Frames.Last);
                json.WriteBoolean("pasted", visit.IsPasted);
                json.WriteBoolean("caught", visit.Caught);
                json.WriteRounded("delay", visit.Delay);
                json.WriteRounded("mask_f", visit.MaskF);
                json.WriteNumber("alarms", visit.Alarms);
            });
        });
    });
}
