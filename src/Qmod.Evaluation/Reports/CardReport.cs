using Qmod.Capture;
using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>One self-contained HTML page about many recordings: who came and when, and what was not read.</summary>
public static class CardReport
{
    /// <summary>In each of its two galleries.</summary>
    public const int MostPictures = 1000;

    private const int PictureWidth = 320;

    /// <param name="notes">What else a reader should know, such as the files that were left out.</param>
    public static void Write(
        TextWriter writer, string title, DetectorSettings settings, IReadOnlyList<ScannedRecording> recordings,
        IEnumerable<string> notes)
    {
        ReportPage page = new(writer, title, PictureWidth);
        TimeSpan footage = new(recordings.Sum(recording => recording.Length.Ticks));
        page.Paragraph($"Recordings: {recordings.Count}. Footage: {Length(footage)}. "
            + $"Visits: {recordings.Sum(recording => recording.Visits.Count)}{Tally(recordings)}. "
            + ReportPage.Describe(settings));
        foreach (string note in notes)
            page.Paragraph(note);
        WriteProblems(page, [.. recordings.Select(recording => recording.Problem).OfType<string>()]);
        WriteVisits(page, recordings);
        WriteOtherMotion(page, [.. recordings.Where(recording => recording is { Detections: > 0, Visits: [] })]);
        page.Heading("Recordings");
        page.Table(["Recording", "Start", "Length", "Detections", "Visits", ""], recordings, recording =>
        [
            recording.Name, When(recording, TimeSpan.Zero), Length(recording.Length), $"{recording.Detections}",
            $"{recording.Visits.Count}{Tally([recording])}",
            recording.Problem is not null ? "not read to its end"
                : recording.BrokenFrames > 0 ? $"damaged frames: {recording.BrokenFrames}" : "",
        ]);
        if (recordings.Any(recording => recording.Start?.Source == TimeSource.File))
            page.Paragraph("* The video states no time, so this is from its file's date, which copying may have changed.");
        page.End();
    }

    private static void WriteProblems(ReportPage page, List<string> problems)
    {
        if (problems.Count > 0)
            page.Heading("Not read to the end");
        problems.ForEach(page.Paragraph);
    }

    private static void WriteVisits(ReportPage page, IReadOnlyList<ScannedRecording> recordings)
    {
        int count = recordings.Sum(recording => recording.Visits.Count);
        page.Heading("Visits");
        if (count == 0)
            page.Paragraph("No visit was confirmed.");
        if (count > MostPictures)
            page.Paragraph($"These are the first {MostPictures}. visits.csv has them all.");
        page.Figures(
            recordings.SelectMany(recording => recording.Visits.Select(visit => FigureOf(recording, visit))).Take(MostPictures));
    }

    private static void WriteOtherMotion(ReportPage page, ScannedRecording[] recordings)
    {
        if (recordings.Length == 0)
            return;
        page.Heading("Other motion");
        page.Paragraph("Something moved in these recordings, too briefly or too faintly to confirm a visit."
            + (recordings.Length > MostPictures ? $" These are the first {MostPictures}." : ""));
        page.Figures(recordings.Take(MostPictures).Select(recording =>
            new Figure(recording.Picture, "The first detection", [recording.Name, When(recording, TimeSpan.Zero)])));
    }

    private static Figure FigureOf(ScannedRecording recording, ReportedVisit visit)
    {
        string who = string.Join(", ", visit.Classes) + (visit.Zones.Count > 0 ? $" in {string.Join(", ", visit.Zones)}" : "");
        string[] heading = [who, When(recording, visit.Start)];
        return new Figure(visit.Picture, "The visit's best picture",
        [
            string.Join(" · ", heading.Where(part => part.Length > 0)),
            recording.Name, $"{Length(visit.Start)} to {Length(visit.End)}",
        ]);
    }

    /// <summary>Such as " (animal 7, person 2)".</summary>
    private static string Tally(IEnumerable<ScannedRecording> recordings)
    {
        IEnumerable<string> counts = recordings.SelectMany(recording => recording.Visits).SelectMany(visit => visit.Classes)
            .GroupBy(name => name).OrderBy(same => same.Key, StringComparer.Ordinal).Select(same => $"{same.Key} {same.Count()}");
        return string.Join(", ", counts) is { Length: > 0 } list ? $" ({list})" : "";
    }

    private static string When(ScannedRecording recording, TimeSpan offset) =>
        recording.ClockAt(offset) + (recording.Start?.Source == TimeSource.File ? "*" : "");

    private static string Length(TimeSpan time) =>
        time.TotalHours >= 1 ? $@"{(long)time.TotalHours}:{time:mm\:ss}" : $@"{time:m\:ss}";
}
