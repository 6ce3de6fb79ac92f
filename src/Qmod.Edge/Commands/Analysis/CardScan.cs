using Qmod.Capture;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod detect</c> on many recordings, several at a time. It lists them in order, broken ones too.</summary>
/// <param name="root">The folder from which the recordings are named.</param>
internal sealed class CardScan(DetectJob job, RecordingSearch search, string root)
{
    /// <summary>For one recording of 1080p, with its ffmpeg and some to spare.</summary>
    private const long MemoryForAJob = 256 << 20;

    private readonly IReadOnlyList<FoundRecording> recordings = search.Recordings;
    private readonly long allBytes = search.Recordings.Sum(found => found.Bytes);
    private readonly Lock gate = new();
    private readonly Dictionary<int, ScannedRecording> early = [];
    private readonly List<ScannedRecording> listed = [];
    private int taken, finished;
    private long bytesRead;

    public static int UsualJobs(int threads) => (int)Math.Max(
        1, Math.Min(Environment.ProcessorCount / threads, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryForAJob));

    /// <summary>The deepest folder that holds all the inputs.</summary>
    public static string RootOf(string[] inputs)
    {
        string[] folders = [.. inputs.Select(input => Path.GetFullPath(Directory.Exists(input) ? input + "/" : input + "/../"))];
        string shared = folders.Aggregate((one, other) => one[..one.AsSpan().CommonPrefixLength(other)]);
        return shared[..(shared.LastIndexOf('/') + 1)];
    }

    public void Run(int jobs, CancellationToken cancellation)
    {
        jobs = Math.Min(jobs, recordings.Count);
        string reportPath = job.ClaimReport();
        OutputFile.Report.Check(reportPath);
        using VisitCsv csv = new(job.Folder.Claim());
        using StreamWriter page = new(OutputFile.Report.Create(reportPath));
        using ProgressLine progress = ProgressLine.On(job.Error, $"recordings, {jobs} at a time", recordings.Count);
        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            Task[] workers = [.. Enumerable.Range(0, jobs).Select(_ =>
                Task.Factory.StartNew(() => Work(csv, progress, stop), TaskCreationOptions.LongRunning))];
            Task.WhenAll(workers).GetAwaiter().GetResult();
        }
        finally
        {
            CardReport.Write(page, new DirectoryInfo(root).Name, job.Settings, listed, Notes());
        }

        cancellation.ThrowIfCancellationRequested();
        ScanSummary summary = new(listed, job.Folder.Claimed, reportPath, csv.Path, job.Usage) { LeftOut = search.LeftOut };
        job.PrinterOn(progress).Summary(summary);
        if (summary.Failed > 0)
        {
            throw new CommandFailedException(
                $"{summary.Failed} of {listed.Count} recordings could not be read to the end. The report names them.");
        }
    }

    private IEnumerable<string> Notes()
    {
        if (listed.Count < recordings.Count)
            yield return $"The scan was stopped, and {recordings.Count - listed.Count} more recordings were not read.";
        foreach (LeftOut files in search.LeftOut)
            yield return $"{files}.";
    }

    private void Work(VisitCsv csv, ProgressLine progress, CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested && Interlocked.Increment(ref taken) - 1 is var index && index < recordings.Count)
                List(index, Scan(recordings[index], progress, stop.Token), csv, progress);
        }
        catch
        {
            // No fault of a recording's, but such as a full disk, which the other workers would meet too.
            stop.Cancel();
            throw;
        }
    }

    private ScannedRecording Scan(FoundRecording found, ProgressLine progress, CancellationToken cancellation)
    {
        string name = Path.GetRelativePath(root, found.Path);
        long counted = 0;
        void Count(double share)
        {
            long bytes = (long)(Math.Min(share, 1) * found.Bytes);
            progress.Show(finished, Interlocked.Add(ref bytesRead, bytes - counted) / Math.Max(1.0, allBytes));
            counted = bytes;
        }

        DetectionRun? run = null;
        try
        {
            using Recording recording =
                RecordingInput.Open(found, job.Reading, warning => progress.Print(job.Error, warning), cancellation);

            // The ending keeps it apart from the recording itself, should the results go beside it.
            string folder = Path.Combine(job.Folder.Claim(), $"{name}-qmod");
            DetectionPrinter printer = job.PrinterOn(progress) with { Recording = name };
            run = new DetectionRun(name, job.Settings, job.Visits, () => folder, printer)
            {
                Progress = frames => Count((double?)frames / recording.FrameCount ?? 0),
            };
            run.Watch(recording, cancellation);
            return run.Result;
        }
        catch (Exception error) when (error is CaptureException or OperationCanceledException)
        {
            string problem = error is CaptureException ? error.Message : $"{found.Path}: {Failure.Describe(error)}";
            return (run?.Result ?? new ScannedRecording(name)) with { Problem = problem };
        }
        finally
        {
            Interlocked.Increment(ref finished);
            Count(1);
        }
    }

    /// <summary>A result waits for those of the recordings before it.</summary>
    private void List(int index, ScannedRecording result, VisitCsv csv, ProgressLine progress)
    {
        lock (gate)
        {
            early[index] = result;
            while (early.Remove(listed.Count, out ScannedRecording? next))
            {
                listed.Add(next);
                csv.Add(next);
                if (next.Problem is not null)
                    progress.Print(job.Error, Text.OneLine($"warning: {next.Problem}"));
                job.PrinterOn(progress).Scanned(next, recordings[listed.Count - 1].Path);
            }
        }
    }
}
