using System.Text.Json;
using Qmod.Capture;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary>The last line of <c>qmod detect</c>. A path is null if nothing was written there.</summary>
internal sealed record ScanSummary(
    IReadOnlyList<ScannedRecording> Recordings, string? Folder, string? Report, string? Csv, ProcessUsage? Usage)
{
    /// <summary>Null if the input was one recording.</summary>
    public IReadOnlyList<LeftOut>? LeftOut { get; init; }

    public int Failed => Recordings.Count(recording => recording.Problem is not null);

    public static string Counted(long count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    public static void WriteCounts(Utf8JsonWriter json, IReadOnlyList<ScannedRecording> recordings)
    {
        (long frames, long brokenFrames, long detections, int visits) = Totals(recordings);
        json.WriteNumber("frames", frames);
        json.WriteNumber("detections", detections);
        json.WriteNumber("visits", visits);
        json.WriteNumber("broken_frames", brokenFrames);
    }

    public string Describe()
    {
        (long frames, long brokenFrames, long detections, int visits) = Totals(Recordings);
        string text = (LeftOut is null ? "" : $"{Counted(Recordings.Count, "recording")}, ")
            + $"{Counted(frames, "frame")}, {Counted(detections, "detection")}, {Counted(visits, "visit")}.";
        if (brokenFrames > 0)
            text += $" {brokenFrames} of the frames were damaged, and passed over.";
        if (Usage is not null)
        {
            text += $" {Usage.Cpu.TotalMilliseconds / Math.Max(1, frames):F2} ms of CPU a frame, "
                + $"{Usage.PeakBytes / 1e6:F0} MB at most, {Usage.Collections} garbage collections.";
        }

        return text + (Csv is null ? "" : $" Visits: {Csv}") + (Report is null ? "" : $" Report: {Report}");
    }

    public void Write(Utf8JsonWriter json)
    {
        WriteCounts(json, Recordings);
        if (LeftOut is not null)
        {
            json.WriteNumber("recordings", Recordings.Count);
            json.WriteNumber("failed", Failed);
            json.WriteNumber("left_out", LeftOut.Sum(files => files.Count));
        }

        WritePath(json, "folder", Folder);
        WritePath(json, "report", Report);
        WritePath(json, "csv", Csv);
        if (Usage is null)
            return;
        json.WriteRounded("cpu_seconds", Usage.Cpu.TotalSeconds);
        json.WriteNumber("peak_memory_bytes", Usage.PeakBytes);
        json.WriteNumber("allocated_bytes", Usage.AllocatedBytes);
        json.WriteNumber("garbage_collections", Usage.Collections);
    }

    private static (long Frames, long BrokenFrames, long Detections, int Visits) Totals(IReadOnlyList<ScannedRecording> all) =>
        (all.Sum(one => one.Frames), all.Sum(one => one.BrokenFrames), all.Sum(one => one.Detections),
            all.Sum(one => one.Visits.Count));

    private static void WritePath(Utf8JsonWriter json, string name, string? path)
    {
        if (path is not null)
            json.WriteString(name, Path.GetFullPath(path));
    }
}
