using Qmod.Capture;

namespace Qmod.Evaluation;

/// <summary>What was found in one recording.</summary>
/// <param name="Name">As the report and the table of visits give it.</param>
public sealed record ScannedRecording(string Name)
{
    public RecordingStart? Start { get; init; }

    /// <summary>Damaged ones included.</summary>
    public long Frames { get; init; }

    public long BrokenFrames { get; init; }

    /// <summary>From the first frame to the last that was read.</summary>
    public TimeSpan Length { get; init; }

    public long Detections { get; init; }

    /// <summary>The confirmed ones, by their numbers.</summary>
    public IReadOnlyList<ReportedVisit> Visits { get; init; } = [];

    /// <summary>The first detection's overlay.</summary>
    public string? Picture { get; init; }

    /// <summary>Why it was not read to its end.</summary>
    public string? Problem { get; init; }

    /// <summary>The date and time so far into the recording; empty if its start is unknown.</summary>
    public string ClockAt(TimeSpan offset) =>
        Start is { Time: var start } && offset < DateTime.MaxValue - start ? $"{start + offset:yyyy-MM-dd HH:mm:ss}" : "";
}

/// <param name="End">When anything of it last moved.</param>
/// <param name="Picture">The best picture of the member with the most evidence.</param>
public sealed record ReportedVisit(
    int Number, TimeSpan Start, TimeSpan End, long StartFrame, long EndFrame, IReadOnlyList<string> Classes,
    IReadOnlyList<string> Zones, int Events, string? Picture);
