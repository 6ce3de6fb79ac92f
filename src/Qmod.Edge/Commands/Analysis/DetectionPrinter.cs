using System.Text.Json;
using Qmod.Detection;
using Qmod.Edge.Commands.Inspection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>What <c>qmod detect</c> prints, for people or as JSON.</summary>
internal sealed record DetectionPrinter(Action<string> PrintLine, bool AsJson, IReadOnlyList<Zone> Zones)
{
    /// <summary>Which of many the happenings are in. People are then told only what each recording came to.</summary>
    public string? Recording { get; init; }

    public string Describe(DetectorEvent happening)
    {
        MovingObject subject = happening.Subject;
        string where = string.Join(", ", NamesOf(subject.Zones));
        return $"Frame {happening.Frame} ({happening.Time.TotalSeconds:F2} s): " + happening.Kind switch
        {
            DetectorEventKind.ObjectDetected =>
                $"object {subject.Id}{(where.Length > 0 ? " in " + where : "")}, moving since frame {subject.ChangeFrame}, "
                + $"{100 * subject.Area:F1}% of the picture, evidence {subject.LogLambda:F1}.",
            DetectorEventKind.ObjectEnded => $"the event of object {subject.Id} is over.",
            DetectorEventKind.CameraCovered => "the camera is covered.",
            DetectorEventKind.CameraFrozen => "the camera is frozen.",
            _ => "the camera sees again.",
        };
    }

    public void Detection(DetectorEvent detection, string mask, string overlay, string best) =>
        Print($"{Describe(detection)} {overlay}", "detection", json =>
        {
            WriteEvent(json, detection);
            WriteSubject(json, detection.Subject);
            json.WriteString("mask", mask);
            json.WriteString("overlay", overlay);
            json.WriteString("best", best);
        });

    public void ZoneEntries(MovingObject subject, long frame, TimeSpan time)
    {
        foreach (string zone in NamesOf(subject.EnteredZones))
        {
            Print($"Frame {frame} ({time.TotalSeconds:F2} s): object {subject.Id} enters {zone}.", "zone_enter", json =>
            {
                json.WriteNumber("frame", frame);
                json.WriteRounded("time", time.TotalSeconds);
                json.WriteNumber("object", subject.Id);
                json.WriteString("zone", zone);
            });
        }
    }

    public void Visit(int number, Visit visit, Moment at, bool isOver)
    {
        string text = $"Frame {at.Frame} ({at.CapturedAt.TotalSeconds:F2} s): visit {number}{(isOver ? " is over" : "")}: ";
        Print($"{text}{EventText.Who(visit.Classes, visit.Zones)}.", isOver ? "visit_end" : "visit", json =>
        {
            json.WriteNumber("visit", number);
            json.WriteNumber("frame", at.Frame);
            json.WriteRounded("time", at.CapturedAt.TotalSeconds);
            json.WriteStrings("classes", visit.Classes);
            json.WriteStrings("zones", visit.Zones);
            json.WriteNumber("start_frame", visit.Start.Frame);
            json.WriteNumber("events", visit.Events);
        });
    }

    public void Other(DetectorEvent happening)
    {
        string type = happening.Kind switch
        {
            DetectorEventKind.ObjectEnded => "end",
            DetectorEventKind.CameraCovered => "camera_covered",
            DetectorEventKind.CameraFrozen => "camera_frozen",
            _ => "camera_restored",
        };
        Print(Describe(happening), type, json => WriteEvent(json, happening));
    }

    public void Scanned(ScannedRecording recording, string path)
    {
        string start = recording.ClockAt(TimeSpan.Zero), found = recording switch
        {
            { Visits.Count: > 0 } =>
                string.Join("; ", recording.Visits.Select(visit => EventText.Who(visit.Classes, visit.Zones))),
            { Detections: > 0 } => $"{ScanSummary.Counted(recording.Detections, "detection")}, no visit",
            _ => recording.Problem is null ? "nothing" : "not read to its end",
        };
        Print($"{recording.Name}{(start.Length > 0 ? $" ({start})" : "")}: {found}.", "recording", json =>
        {
            json.WriteString("recording", recording.Name);
            json.WriteString("path", Path.GetFullPath(path));
            json.WriteString("start", start.Length > 0 ? start : null);
            json.WriteString("time_source", recording.Start is { } known ? EventTable.Word(known.Source) : null);
            ScanSummary.WriteCounts(json, [recording]);
            json.WriteString("error", recording.Problem);
        });
    }

    public void Summary(ScanSummary summary) => Print(summary.Describe(), "summary", summary.Write);

    private static void WriteEvent(Utf8JsonWriter json, DetectorEvent happening)
    {
        json.WriteNumber("frame", happening.Frame);
        json.WriteRounded("time", happening.Time.TotalSeconds);
        if (happening.Kind is DetectorEventKind.ObjectDetected or DetectorEventKind.ObjectEnded)
            json.WriteNumber("object", happening.Subject.Id);
    }

    private void WriteSubject(Utf8JsonWriter json, MovingObject subject)
    {
        json.WriteNumber("change_frame", subject.ChangeFrame);
        json.WriteRounded("change_time", subject.ChangeTime.TotalSeconds);
        json.WriteRounded("log_lambda", subject.LogLambda, 2);
        json.WriteRounded("area", subject.Area, 5);
        json.WriteStartObject("box");
        json.WriteNumber("x", subject.Box.Left);
        json.WriteNumber("y", subject.Box.Top);
        json.WriteNumber("width", subject.Box.Width);
        json.WriteNumber("height", subject.Box.Height);
        json.WriteEndObject();
        json.WriteStrings("zones", NamesOf(subject.Zones));
    }

    private IEnumerable<string> NamesOf(uint bits) => Zones.Where((_, i) => (bits >> i & 1) != 0).Select(zone => zone.Name);

    private void Print(string text, string type, Action<Utf8JsonWriter> writeFields)
    {
        if (AsJson)
        {
            PrintLine(JsonLine.Of(type, json =>
            {
                if (Recording is not null)
                    json.WriteString("recording", Recording);
                writeFields(json);
            }));
        }
        else if (Recording is null)
        {
            PrintLine(Text.OneLine(text));
        }
    }
}
