using System.CommandLine;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod detect</c>: its options, and the files that they name.</summary>
internal sealed class DetectCommand
{
    private readonly Argument<string> input = new("INPUT")
    {
        Description = "A video, a Y4M file, - for Y4M on standard input, or a folder of pictures.",
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The folder for masks and pictures. Default: NAME-qmod here, after the input's name.",
        HelpName = "DIR",
    };

    private readonly Option<string?> trace = new("--trace")
    {
        Description = "Write each frame's residual, F, k* and log Λ as CSV.",
        HelpName = "FILE",
    };

    private readonly Option<string?> report = new("--report")
    {
        Description = "Write one HTML page with the statistics and the overlays. Default: report.html in the output folder.",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> timing = new("--timing")
    {
        Description = "Add each frame's CPU and wall time to the trace, and the run's CPU time and memory to the summary.",
    };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly RecordingInput recordings = new();
    private readonly DetectorOptions detector = new();

    public static Command Create()
    {
        DetectCommand self = new();
        Command command = new("detect", "Find moving objects in a recording. It reads every frame and drives no outputs.")
        {
            self.input, self.output, self.json, self.trace, self.report, self.timing, self.recordings.Rate,
        };
        self.detector.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "qmod detect clip.mp4",
            "qmod detect clip.mp4 --out results --json --config qmod.toml",
            "qmod detect frames/ --fps 10 --trace trace.csv --report",
            "ffmpeg -i clip.mkv -f yuv4mpegpipe - | qmod detect -");
    }

    private static void RefuseClashes(params (string Name, string? Path)[] paths)
    {
        foreach ((int index, (string name, string? path)) in paths.Index())
        {
            string? clash = paths[..index].FirstOrDefault(other => FileIdentity.AreSame(other.Path, path)).Name;
            if (path is not null && clash is not null)
                throw new UsageException($"{clash} and {name} are both {Path.GetFullPath(path)}. Give each its own place.");
        }
    }

    private int Run(ParseResult parsed)
    {
        string source = parsed.GetRequiredValue(input);
        if (source.Length == 0)
            throw new UsageException("INPUT is empty; give a video, a Y4M file or a folder of pictures.");
        ServiceConfiguration configuration = detector.Load(parsed);
        DetectorSettings settings = detector.Override(configuration.Detection, parsed);
        string folder = parsed.PathOf(output) ?? AnalysisOptions.DefaultOutput(source);
        string? tracePath = parsed.PathOf(trace);
        string? reportPath = parsed.GetResult(report) is null
            ? null
            : parsed.PathOf(report) ?? Path.Combine(folder, "report.html");
        RefuseClashes(
            ("INPUT", source), ("--out", folder), ("--trace", tracePath),
            ("--report", reportPath), ("--config", parsed.GetValue(detector.Config)));
        if (tracePath is not null)
            OutputFile.Trace.Check(tracePath);
        if (reportPath is not null)
            OutputFile.Report.Check(reportPath);

        using StopSignals stop = new();
        using Recording recording = recordings.Open(source, configuration.Camera, parsed, stop.Token);
        // Every output is opened first, so that a wrong path does not cost an hour's work.
        if (parsed.GetValue(output) is not null)
            Directory.CreateDirectory(folder);
        using TraceWriter? traceWriter = tracePath is null
            ? null
            : new(new StreamWriter(OutputFile.Trace.Create(tracePath)), parsed.GetValue(timing));
        using StreamWriter? page = reportPath is null ? null : new(OutputFile.Report.Create(reportPath));
        using ProgressLine progress = ProgressLine.On(parsed.InvocationConfiguration.Error, "frames", recording.FrameCount);
        DetectionReport? contents = page is null
            ? null
            : new(source == "-" ? "Standard input" : new DirectoryInfo(source).Name, settings);
        DetectionPrinter printer = new(parsed.InvocationConfiguration.Output, parsed.GetValue(json), settings.Zones);
        using Namer? namer = configuration.Visits.Classifies ? new Namer(new ImmediateLooker()) : null;
        VisitLines lines = new(printer, progress, contents);
        VisitTracker visits = new(lines) { Pause = configuration.Visits.Pause, Namer = namer };
        DetectionRun run =
            new(settings, Path.GetFullPath(folder), printer, progress, lines, visits) { Trace = traceWriter, Report = contents };
        try
        {
            run.Watch(recording, stop.Token);
        }
        catch (Exception error) when (error is CaptureException or OperationCanceledException)
        {
            contents?.AddNote($"The recording was not read to its end. {Failure.Describe(error)}");
            throw;
        }
        finally
        {
            contents?.Write(page!);
        }

        progress.Clear();
        printer.Summary(run.Frames, recording.BrokenFrames, run.Detections, lines.Count, reportPath,
            parsed.GetValue(timing) ? ProcessUsage.SoFar : null);
        return CommandLine.Done;
    }
}
