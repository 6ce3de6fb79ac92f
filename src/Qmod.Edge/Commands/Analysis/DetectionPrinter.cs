using System.Text.Json;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>What <c>qmod detect</c> prints, for people or as JSON.</summary>
internal sealed class DetectionPrinter(TextWriter output, bool asJson, IReadOnlyList<Zone> zones)
{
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

    public void Summary(long frames, long brokenFrames, long detections, int visits, string? report, ProcessUsage? usage)
    {
        string text = $"{frames} frame{(frames == 1 ? "" : "s")}, {detections} detection{(detections == 1 ? "" : "s")}, "
            + $"{visits} visit{(visits == 1 ? "" : "s")}.";
        if (brokenFrames > 0)
            text += $" {brokenFrames} of the frames were damaged, and passed over.";
        if (usage is not null)
        {
            text += $" {usage.Cpu.TotalMilliseconds / frames:F2} ms of CPU a frame, {usage.PeakBytes / 1e6:F0} MB at most, "
                + $"{usage.Collections} garbage collections.";
        }

        Print(report is null ? text : $"{text} Report: {report}", "summary", json =>
        {
            json.WriteNumber("frames", frames);
            json.WriteNumber("detections", detections);
            json.WriteNumber("visits", visits);
            json.WriteNumber("broken_frames", brokenFrames);
            if (report is not null)
                json.WriteString("report", Path.GetFullPath(report));
            if (usage is null)
                return;
            json.WriteRounded("cpu_seconds", usage.Cpu.TotalSeconds);
            json.WriteNumber("peak_memory_bytes", usage.PeakBytes);
            json.WriteNumber("allocated_bytes", usage.AllocatedBytes);
            json.WriteNumber("garbage_collections", usage.Collections);
        });
    }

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

    private IEnumerable<string> NamesOf(uint bits) => zones.Where((_, i) => (bits >> i & 1) != 0).Select(zone => zone.Name);

    private void Print(string text, string type, Action<Utf8JsonWriter> writeFields) =>
        output.WriteLine(asJson ? JsonLine.Of(type, writeFields) : Text.OneLine(text));
}
