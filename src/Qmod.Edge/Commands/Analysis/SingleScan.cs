using Qmod.Capture;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod detect</c> on one recording, of which it tells every happening.</summary>
internal static class SingleScan
{
    public static void Run(
        DetectJob job, FoundRecording found, string name, string? tracePath, bool withReport, CancellationToken cancellation)
    {
        using Recording recording = RecordingInput.Open(found, job.Reading, job.Error.WriteLine, cancellation);

        // Every output is opened first, so that a wrong path does not cost an hour's work.
        string? reportPath = withReport ? job.ClaimReport() : null;
        if (reportPath is not null)
            OutputFile.Report.Check(reportPath);
        job.Folder.MakeNamed();
        using TraceWriter? trace =
            tracePath is null ? null : new(new StreamWriter(OutputFile.Trace.Create(tracePath)), job.IsTimed);
        using StreamWriter? page = reportPath is null ? null : new(OutputFile.Report.Create(reportPath));
        using ProgressLine progress = ProgressLine.On(job.Error, "frames", recording.FrameCount);
        DetectionReport? report = page is null ? null : new(job.Settings);
        DetectionPrinter printer = job.PrinterOn(progress);
        DetectionRun run = new(name, job.Settings, job.Visits, job.Folder.Claim, printer)
        {
            Trace = trace,
            Report = report,
            Progress = frames => progress.Show(frames),
        };
        string? csvPath;
        try
        {
            run.Watch(recording, cancellation);
        }
        finally
        {
            report?.Write(page!, run.Result);
            csvPath = run.Result.Visits.Count > 0 ? WriteVisits(job.Folder.Claim(), run.Result) : null;
        }

        printer.Summary(new ScanSummary([run.Result], job.Folder.Claimed, reportPath, csvPath, job.Usage));
    }

    private static string WriteVisits(string folder, ScannedRecording recording)
    {
        using VisitCsv csv = new(folder);
        csv.Add(recording);
        return csv.Path;
    }
}
