using System.Text;
using Qmod.Edge.Commands.Inspection;
using Qmod.Evaluation;

namespace Qmod.Edge.Commands;

/// <summary>The visits in recordings, as a table for a spreadsheet.</summary>
internal sealed class VisitCsv : IDisposable
{
    public const string FileName = "visits.csv";

    private const string Heading =
        "recording,visit,start,end,seconds,classes,zones,events,start_time,end_time,start_frame,end_frame,time_source,picture";

    private readonly StreamWriter csv;
    private readonly string folder;

    public VisitCsv(string folder)
    {
        (this.folder, Path) = (folder, System.IO.Path.Combine(folder, FileName));
        csv = new StreamWriter(OutputFile.Visits.Create(Path), Encoding.UTF8) { NewLine = "\r\n", AutoFlush = true };
        csv.WriteLine(Heading);
    }

    public string Path { get; }

    public void Add(ScannedRecording recording)
    {
        string source = recording.Start is { } start ? EventTable.Word(start.Source) : "";
        foreach (ReportedVisit visit in recording.Visits)
        {
            string picture = visit.Picture is null ? "" : System.IO.Path.GetRelativePath(folder, visit.Picture);
            csv.WriteLine(
                $"{EventTable.CsvText(recording.Name)},{visit.Number},{recording.ClockAt(visit.Start)},"
                + $"{recording.ClockAt(visit.End)},{(visit.End - visit.Start).TotalSeconds:0.###},"
                + $"{EventTable.CsvText(string.Join(';', visit.Classes))},{EventTable.CsvText(string.Join(';', visit.Zones))},"
                + $"{visit.Events},{visit.Start.TotalSeconds:0.###},{visit.End.TotalSeconds:0.###},{visit.StartFrame},"
                + $"{visit.EndFrame},{source},{EventTable.CsvText(picture)}");
        }
    }

    public void Dispose() => csv.Dispose();
}
