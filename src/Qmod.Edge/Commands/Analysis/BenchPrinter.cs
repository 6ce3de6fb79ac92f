using System.Runtime;
using System.Text.Json;
using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary>What <c>qmod bench</c> prints, for people or as JSON, part by part as it is measured.</summary>
internal sealed class BenchPrinter(TextWriter output, bool asJson)
{
    public void Machine(string architecture, string vectors, DetectorSettings settings) => Print(
        $"{architecture}, {Environment.ProcessorCount} cores, vectors: {vectors}, threads: {settings.Threads}, "
            + $"mode: {settings.Mode.Key()}."
            + (JitInfo.GetCompiledMethodCount() > 0 ? "\nThis is not a published binary, so its times mislead." : ""),
        "machine",
        json =>
        {
            json.WriteString("architecture", architecture);
            json.WriteNumber("cores", Environment.ProcessorCount);
            json.WriteString("vectors", vectors);
            json.WriteNumber("threads", settings.Threads);
            json.WriteString("mode", settings.Mode.Key());
        });

    public void Classifier(LookTiming timing) => Print(
        $"\nClassifier: {timing.Look:F1} ms a look, on one thread, and {timing.Cut:F2} ms to cut its crop.\n"
            + $"It loads in {timing.Load:F0} ms and takes {timing.ResidentBytes / 1e6:F0} MB; "
            + $"{timing.AllocatedBytes} bytes were allocated while looking.",
        "classifier",
        json =>
        {
            json.WriteRounded("look_ms", timing.Look);
            json.WriteRounded("cut_ms", timing.Cut);
            json.WriteRounded("load_ms", timing.Load);
            json.WriteNumber("resident_bytes", timing.ResidentBytes);
            json.WriteNumber("allocated_bytes", timing.AllocatedBytes);
        });

    public void Scenes(IReadOnlyList<(string Name, DetectorTiming Timing)> scenes)
    {
        if (asJson)
        {
            foreach ((string name, DetectorTiming timing) in scenes)
                output.WriteLine(JsonLine.Of("scene", json => WriteScene(json, name, timing)));
            return;
        }

        void Row(string label, Func<DetectorTiming, double> value) =>
            output.WriteLine($"  {label,-18}" + string.Concat(scenes.Select(scene => $"{value(scene.Timing),9:F2}")));

        output.WriteLine($"\nMilliseconds a frame at {scenes[0].Timing.Width}x{scenes[0].Timing.Height}: a still view, "
            + "a moving camera, and that with an object");
        output.WriteLine($"  {"",-18}" + string.Concat(scenes.Select(scene => $"{scene.Name,9}")));
        foreach (Stage stage in Enum.GetValues<Stage>())
            Row(Key(stage).Replace('_', ' '), timing => timing.Stages[(int)stage]);
        Row("whole frame: mean", timing => timing.Mean);
        Row("  median", timing => timing.Median);
        Row("  99th percentile", timing => timing.Percentile99);
    }

    public void Memory(long pooled, long allocated, long peak) => Print(
        $"\nMemory: {pooled / 1e6:F1} MB in the detector's pools, {allocated} bytes allocated while detecting.\n"
            + $"The process peaked at {peak / 1e6:F0} MB, which includes the classifier and drawing the scenes.",
        "memory",
        json =>
        {
            json.WriteNumber("pooled_bytes", pooled);
            json.WriteNumber("allocated_bytes", allocated);
            json.WriteNumber("peak_memory_bytes", peak);
        });

    public void Conversions(IReadOnlyList<ConversionTiming> timings)
    {
        if (!asJson)
            output.WriteLine("\nMilliseconds to bring a camera's frame to the working size (median)");
        foreach (ConversionTiming timing in timings)
        {
            Print($"  {$"{timing.Height}p {timing.Format}",-18}{timing.Milliseconds,9:F2}", "conversion", json =>
            {
                json.WriteString("format", timing.Format.ToLowerInvariant());
                json.WriteNumber("width", timing.Width);
                json.WriteNumber("height", timing.Height);
                json.WriteRounded("median_ms", timing.Milliseconds);
            });
        }
    }

    public void Sustainable(int? width, double framesPerSecond, double budget) => Print(
        width is null
            ? $"\nNo working width keeps up with {framesPerSecond} frames a second. Try more --threads or a lower --fps."
            : $"\nAt {framesPerSecond} frames a second this board sustains detection.working_width = {width}:\n"
                + $"with an object in view, 99 frames in 100 take under {budget:F1} ms.",
        "sustainable",
        json =>
        {
            json.WriteRounded("working_width", width);
            json.WriteRounded("fps", framesPerSecond);
            json.WriteRounded("budget_ms", budget);
        });

    private static string Key(Stage stage) => JsonNamingPolicy.SnakeCaseLower.ConvertName(stage.ToString());

    private static void WriteScene(Utf8JsonWriter json, string name, DetectorTiming timing)
    {
        json.WriteString("name", name);
        json.WriteNumber("width", timing.Width);
        json.WriteNumber("height", timing.Height);
        json.WriteRounded("mean_ms", timing.Mean);
        json.WriteRounded("median_ms", timing.Median);
        json.WriteRounded("p99_ms", timing.Percentile99);
        json.WriteStartObject("stages_ms");
        foreach (Stage stage in Enum.GetValues<Stage>())
            json.WriteRounded(Key(stage), timing.Stages[(int)stage]);
        json.WriteEndObject();
    }

    private void Print(string text, string type, Action<Utf8JsonWriter> writeFields) =>
        output.WriteLine(asJson ? JsonLine.Of(type, writeFields) : text);
}
