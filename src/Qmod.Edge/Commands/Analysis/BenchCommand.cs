using System.CommandLine;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod bench</c>: how fast this board runs the detector and the classifier.</summary>
internal sealed class BenchCommand
{
    /// <summary>Of each frame's time, the share left to the detector by capture, decoding and saving.</summary>
    private const double DetectorShare = 0.8;

    private const int DefaultLooks = 5;

    private readonly Option<int?> frames = new("--frames")
    {
        Description = "Frames timed in each scene. Default: 200.",
        HelpName = "N",
    };

    private readonly Option<double?> rate = new("--fps")
    {
        Description = "The frame rate to sustain. Default: 30.",
        HelpName = "N",
    };

    private readonly Option<int?> looks = new("--looks")
    {
        Description = "Time only the classifier, with this many looks.",
        HelpName = "N",
    };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly DetectorOptions detector = new();

    private static string VectorPath => AdvSimd.Arm64.IsSupported ? "NEON"
        : Sse42.IsSupported ? "SSE4.2"
        : Vector128.IsHardwareAccelerated ? "SSE2" : "none";

    public static Command Create()
    {
        BenchCommand self = new();
        Command command = new("bench", "Time the detector and the classifier on this board. Stop the service first.")
        {
            self.frames, self.rate, self.looks, self.json,
        };
        self.detector.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples("qmod bench", "qmod bench --threads 2 --fps 15 --json");
    }

    private int Run(ParseResult parsed)
    {
        DetectorSettings settings = detector.Read(parsed);
        int count = parsed.InRange(frames, 1, 1_000_000) ?? 200;
        double framesPerSecond = parsed.InRange(rate, AnalysisOptions.SlowestRate, AnalysisOptions.FastestRate) ?? 30;
        int? onlyLooks = parsed.InRange(looks, 1, 1_000_000);
        BenchPrinter printer = new(parsed.InvocationConfiguration.Output, parsed.GetValue(json));
        printer.Machine(RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant(), VectorPath, settings);
        printer.Classifier(LookTiming.Measure(onlyLooks ?? DefaultLooks));
        if (onlyLooks is not null)
            return CommandLine.Done;

        (string Name, DetectorTiming Timing)[] scenes =
            [.. BenchmarkScenes.At(settings.WorkingWidth, count)
                .Select(entry => (entry.Name, DetectorTiming.Measure(entry.Scene, settings)))];
        printer.Scenes(scenes);
        printer.Memory(
            scenes.Max(scene => scene.Timing.PooledBytes),
            scenes.Sum(scene => scene.Timing.AllocatedBytes),
            ProcessUsage.SoFar.PeakBytes);
        printer.Conversions([.. ConversionTiming.MeasureAll(settings.WorkingWidth)]);

        double SlowFrame(int width) => width == settings.WorkingWidth
            ? scenes[^1].Timing.Percentile99
            : DetectorTiming.Measure(BenchmarkScenes.At(width, count)[^1].Scene, settings with { WorkingWidth = width })
                .Percentile99;
        double budget = DetectorShare * 1000 / framesPerSecond;
        printer.Sustainable(BenchmarkScenes.SustainableWidth(settings.WorkingWidth, budget, SlowFrame), framesPerSecond, budget);
        return CommandLine.Done;
    }
}
