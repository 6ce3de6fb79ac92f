using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>One self-contained HTML page about a recording: its visits, the paper's figure 1 and each detection.</summary>
public sealed class DetectionReport(DetectorSettings settings)
{
    public const int MostPictures = 200;

    private const int PictureWidth = 640, MostNotes = 200;

    private readonly StatisticsHistory history = new();
    private readonly List<(long Frame, string Caption, string Path)> pictures = [];
    private readonly List<string> notes = [];

    public void AddFrame(in FrameStatistics statistics) => history.Add(statistics);

    /// <param name="overlay">The picture's file, which is read when the page is written.</param>
    public void AddDetection(long frame, string caption, string overlay)
    {
        if (pictures.Count < MostPictures)
            pictures.Add((frame, caption, overlay));
    }

    /// <summary>Something else that a reader should know, such as a covered camera.</summary>
    public void AddNote(string text)
    {
        if (notes.Count <= MostNotes)
            notes.Add(notes.Count < MostNotes ? text : $"These are the first {MostNotes} such notes.");
    }

    public void Write(TextWriter writer, ScannedRecording recording)
    {
        ReportPage page = new(writer, recording.Name, PictureWidth);
        page.Paragraph($"Frames: {history.Frames}. Detections: {recording.Detections}. {ReportPage.Describe(settings)}");
        if (recording.Problem is not null)
            page.Paragraph($"The recording was not read to its end. {recording.Problem}");
        notes.ForEach(page.Paragraph);
        WriteVisits(page, recording.Visits);
        WriteStatistics(writer);
        WritePictures(page, recording.Detections);
        page.End();
    }

    private static void WriteVisits(ReportPage page, IReadOnlyList<ReportedVisit> visits)
    {
        page.Heading("Visits");
        if (visits.Count == 0)
            page.Paragraph("No visit was confirmed.");
        page.Table(["Visit", "Who", "From", "To", "Zones", "Events"], visits, visit =>
        [
            $"{visit.Number}", string.Join(", ", visit.Classes), $"{visit.Start.TotalSeconds:F1} s",
            $"{visit.End.TotalSeconds:F1} s", string.Join(", ", visit.Zones), $"{visit.Events}",
        ]);
    }

    private void WriteStatistics(TextWriter page)
    {
        bool byF = settings.Mode == DetectionMode.Baseline;
        page.WriteLine("<h2>Statistics over time</h2>");
        page.WriteLine("<p>Orange lines mark alarms. log Λ is that of the best region that has not raised an alarm yet, "
            + "so it falls after each.");
        if (history.FramesPerPoint > 1)
            page.WriteLine($"Each point is the highest of {history.FramesPerPoint} frames.");
        page.WriteLine("</p>");
        page.Write(Plot("Mean residual of the dense flow", "residual", Chart.Grey, point => point.Residual, decides: false));
        page.Write(Plot("F at the proposed change time", "F", Chart.Blue, point => point.F, decides: byF));
        page.Write(Plot("Likelihood ratio", "log Λ", Chart.Red, point => point.LogLambda, decides: !byF));
    }

    private void WritePictures(ReportPage page, long detections)
    {
        page.Heading("Detections");
        if (detections == 0)
            page.Paragraph("Nothing was detected.");
        if (detections > MostPictures)
            page.Paragraph($"These are the first {MostPictures}. The output folder has them all.");
        page.Figures(
            pictures.Select(picture => new Figure(picture.Path, $"The mask over frame {picture.Frame}", [picture.Caption])));
    }

    private string Plot(string heading, string label, string colour, Func<FrameStatistics, double> value, bool decides)
    {
        List<Series> lines = [new("", colour, [.. history.Points.Select(point => ((double)point.Frame, value(point)))])];
        if (decides && double.IsFinite(settings.Threshold))
        {
            lines.Add(new Series(
                $"threshold {settings.Threshold:G3}", Chart.Grey,
                [(0, settings.Threshold), (history.Frames - 1, settings.Threshold)], Dashed: true));
        }

        double[] alarms = [.. pictures.Select(picture => (double)picture.Frame)];
        return Chart.ToSvg(new Chart(heading, "frame", label, 960, 210) { Lines = lines, Marks = alarms });
    }
}
