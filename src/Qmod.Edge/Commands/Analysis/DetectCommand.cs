using System.CommandLine;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod detect</c>: its options, and the files that they name.</summary>
internal sealed class DetectCommand
{
    private const int MostJobs = 256;

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Videos, Y4M files, folder trees of videos or pictures, or - for Y4M on standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The folder for the results. Default: a new one here, NAME-qmod after the input's name.",
        HelpName = "DIR",
    };

    private readonly Option<int?> jobs = new("--jobs")
    {
        Description = "Recordings that are scanned at a time. Default: one for each core.",
        HelpName = "N",
    };

    private readonly Option<string?> trace = new("--trace")
    {
        Description = "Write each frame's residual, F, k* and log Λ as CSV.",
        HelpName = "FILE",
    };

    private readonly Option<string?> report = new("--report")
    {
        Description = "Write one HTML page with the statistics and the overlays. Default: report.html in the output folder. "
            + "Many recordings always get a page of their visits.",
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
        Command command = new("detect", "Find moving objects in recordings. It reads every frame and drives no outputs.")
        {
            self.inputs, self.output, self.json, self.trace, self.report, self.timing, self.recordings.Rate, self.jobs,
        };
        self.detector.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "qmod detect clip.mp4",
            "qmod detect /media/card",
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
        string[] sources = parsed.GetRequiredValue(inputs);
        if (sources.Length > 1 && sources.Contains("-"))
            throw new UsageException("Standard input cannot be one of many inputs. Scan it by itself.");
        ServiceConfiguration configuration = detector.Load(parsed);
        DetectorSettings settings = detector.Override(configuration.Detection, parsed);
        int atATime = parsed.InRange(jobs, 1, MostJobs) ?? CardScan.UsualJobs(settings.Threads);
        (string? folder, string? tracePath, string? reportPath) =
            (parsed.PathOf(output), parsed.PathOf(trace), parsed.PathOf(report));
        bool withReport = parsed.GetResult(report) is not null;
        string? usualReport = withReport && folder is not null ? Path.Combine(folder, ResultFolder.ReportName) : null;
        foreach (string source in sources.Where(source => source.Length > 0))
        {
            RefuseClashes(
                ("INPUT", source), ("--out", folder), ("--trace", tracePath),
                ("--report", reportPath ?? usualReport), ("--config", parsed.GetValue(detector.Config)));
        }

        if (tracePath is not null)
            OutputFile.Trace.Check(tracePath);
        if (reportPath is not null)
            OutputFile.Report.Check(reportPath);

        NativeHeap.ReturnLargeBlocks();
        RecordingSearch search = recordings.Find(sources, parsed);
        if (!search.IsOneRecording && tracePath is not null)
            throw new UsageException("--trace is for one recording. Name one video, or give --fps to read photos as one film.");
        string subject = search.IsOneRecording ? sources[0] : CardScan.RootOf(sources);
        DetectJob job = new(
            settings, configuration.Visits, recordings.Options(configuration.Camera, parsed),
            new ResultFolder(folder, AnalysisOptions.DefaultOutput(subject), search.Recordings),
            parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error)
        {
            AsJson = parsed.GetValue(json),
            IsTimed = parsed.GetValue(timing),
            ReportPath = reportPath,
        };
        using StopSignals stop = new();
        if (search.IsOneRecording)
        {
            string name = subject == "-" ? "Standard input" : new DirectoryInfo(subject).Name;
            SingleScan.Run(job, search.Recordings[0], name, tracePath, withReport, stop.Token);
        }
        else
        {
            new CardScan(job, search, subject).Run(atATime, stop.Token);
        }

        return CommandLine.Done;
    }
}
