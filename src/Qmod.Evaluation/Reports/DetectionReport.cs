using System.Net;
using Qmod.Detection;

namespace Qmod.Evaluation;

/// <param name="End">When anything of it last moved.</param>
public sealed record ReportedVisit(
    int Number, TimeSpan Start, TimeSpan End, IReadOnlyList<string> Classes, IReadOnlyList<string> Zones, int Events);

/// <summary>One self-contained HTML page about a recording: its visits, the paper's figure 1 and each detection.</summary>
public sealed class DetectionReport(string title, DetectorSettings settings)
{
    public const int MostPictures = 200;

    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
          max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
        h1 { font-size: 1.5rem; overflow-wrap: anywhere } h2 { font-size: 1.15rem; margin-top: 2rem }
        .pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); gap: 1.2rem }
        table { border-collapse: collapse } th, td { text-align: left; padding: .2rem 1.5rem .2rem 0 }
        figure { margin: 0 } img, svg { display: block; width: 100% } figcaption { margin-top: .4rem; font-size: .9rem }
        """;

    private readonly StatisticsHistory history = new();
    private readonly List<(long Frame, string Caption, byte[] Jpeg)> pictures = [];
    private readonly List<string> notes = [];
    private readonly List<ReportedVisit> visits = [];
    private long detections;

    public void AddFrame(in FrameStatistics statistics) => history.Add(statistics);

    public void AddDetection(long frame, string caption, MemoryStream jpeg)
    {
        if (++detections <= MostPictures)
            pictures.Add((frame, caption, jpeg.ToArray()));
    }

    public void AddVisit(ReportedVisit visit) => visits.Add(visit);

    /// <summary>Something else that a reader should know, such as a covered camera.</summary>
    public void AddNote(string text) => notes.Add(text);

    public void Write(TextWriter page)
    {
        page.WriteLine($"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>qmod: {WebUtility.HtmlEncode(title)}</title>
            <style>{Style}</style>
            <h1>{WebUtility.HtmlEncode(title)}</h1>
            <p>Frames: {history.Frames}. Detections: {detections}.
            Mode: {settings.Mode.Key()}. Sensitivity: {settings.Sensitivity:G3}.</p>
            """);
        foreach (string note in notes)
            page.WriteLine($"<p>{WebUtility.HtmlEncode(note)}</p>");
        WriteVisits(page);
        WriteStatistics(page);
        WritePictures(page);
        page.WriteLine("</html>");
    }

    private void WriteVisits(TextWriter page)
    {
        static string Listed(IEnumerable<string> words) => WebUtility.HtmlEncode(string.Join(", ", words));
        page.WriteLine("<h2>Visits</h2>");
        if (visits.Count == 0)
        {
            page.WriteLine("<p>No visit was confirmed.</p>");
            return;
        }

        page.WriteLine("<table><tr><th>Visit<th>Who<th>From<th>To<th>Zones<th>Events");
        foreach (ReportedVisit visit in visits.OrderBy(each => each.Number))
        {
            page.WriteLine($"<tr><td>{visit.Number}<td>{Listed(visit.Classes)}<td>{visit.Start.TotalSeconds:F1} s"
                + $"<td>{visit.End.TotalSeconds:F1} s<td>{Listed(visit.Zones)}<td>{visit.Events}");
        }

        page.WriteLine("</table>");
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

    private void WritePictures(TextWriter page)
    {
        page.WriteLine("<h2>Detections</h2>");
        if (detections == 0)
            page.WriteLine("<p>Nothing was detected.</p>");
        if (detections > MostPictures)
            page.WriteLine($"<p>These are the first {MostPictures}. The output folder has them all.</p>");
        page.WriteLine("""<div class="pictures">""");
        foreach ((long frame, string caption, byte[] jpeg) in pictures)
        {
            page.WriteLine($"""
                <figure><img alt="The mask over frame {frame}" src="data:image/jpeg;base64,{Convert.ToBase64String(jpeg)}">
                <figcaption>{WebUtility.HtmlEncode(caption)}</figcaption></figure>
                """);
        }

        page.WriteLine("</div>");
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
