using System.Text.Json;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Saved events as text, JSON and CSV.</summary>
internal static class EventTable
{
    public const string CsvHeading =
        "sequence,kind,time,change_time,seconds,end_reason,zones,area,log_lambda,x,y,width,height,camera,visit,classes,confirmed";

    public static string Heading => $"{"EVENT",7}  {"TIME",-19}  {"LENGTH",8}  {"AREA",6}  {"EVIDENCE",8}  WHAT";

    /// <summary>An enumeration's member as the record spells it.</summary>
    public static string Word<T>(T value) where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string Row(EventRecord record, TimeZoneInfo zone) => Text.OneLine(
        $"{record.Sequence,7}  {record.Time.In(zone):yyyy-MM-dd HH:mm:ss}  "
        + $"{(record.End is { } end ? $"{end.Seconds:0.0} s" : "open"),8}  "
        + $"{record.Area,6:0.0%}  {record.LogLambda,8:0.0}  {EventText.What(record)}");

    /// <summary>The record with its folder, in which the files that it names are.</summary>
    public static string Json(StoredEvent stored) => JsonLine.Of("event", json =>
    {
        json.WriteFieldsOf(stored.Record.ToJson());
        json.WriteString("folder", stored.Folder);
    });

    public static string Details(StoredEvent stored, TimeZoneInfo zone)
    {
        EventRecord record = stored.Record;
        (string Label, string? Value)[] rows =
        [
            ($"Event {record.Sequence}", EventText.What(record)),
            ("Alarm", $"{record.Time.In(zone):yyyy-MM-dd HH:mm:ss.fff zzz}, frame {record.Frame}"),
            ("Change", record.ChangeTime is { } change
                ? $"{(record.Time - change).TotalSeconds:0.00} s earlier, frame {record.ChangeFrame}"
                : null),
            ("End", record.End is { } end ? $"after {end.Seconds:0.0} s: {Word(end.Reason).Replace('_', ' ')}" : "still open"),
            ("Visit", record.Visit is { } visit ? $"{visit}{(record.Confirmed == true ? "" : ", unconfirmed")}" : null),
            ("Camera", $"{record.Camera}, {record.Width}x{record.Height}"),
            ("Object", record.Box is { } box
                ? $"{box.Width}x{box.Height} at {box.X},{box.Y}; {record.Area:0.0#%} of the picture"
                : null),
            ("Evidence", record.LogLambda is { } logLambda ? $"{logLambda:0.0}; an alarm needed {record.Threshold:0.0}" : null),
            ("Output", record.SwitchLatencyMs is { } latency ? $"switched {latency:0.0} ms after capture" : null),
            ("Folder", stored.Folder),
            ("Picture", record.Files.Best is { } best ? Path.Combine(stored.Folder, best) : null),
            ("Video", record.Files.Video is { } video ? Path.Combine(stored.Folder, video) : null),
            ("Files", string.Join(' ', record.FileNames())),
        ];
        return Labelled(rows);
    }

    /// <summary>A row without a value is left out.</summary>
    public static string Labelled(IEnumerable<(string Label, string? Value)> rows) =>
        string.Join('\n', rows.Where(row => row.Value is not null).Select(row => Text.OneLine($"{row.Label,-11} {row.Value}")));

    public static string CsvRow(EventRecord record) =>
        $"{record.Sequence},{Word(record.Kind)},{record.Time:O},{record.ChangeTime:O},{record.End?.Seconds},"
        + $"{(record.End is { } end ? Word(end.Reason) : "")},{CsvText(string.Join(';', record.Zones))},"
        + $"{record.Area},{record.LogLambda},"
        + $"{record.Box?.X},{record.Box?.Y},{record.Box?.Width},{record.Box?.Height},{CsvText(record.Camera)},"
        + $"{record.Visit},{CsvText(string.Join(';', record.Classes ?? []))},{CsvFlag(record.Confirmed)}";

    public static string CsvFlag(bool? flag) => flag switch { true => "true", false => "false", null => "" };

    // A spreadsheet runs a cell that starts like a formula, quoted or not.
    public static string CsvText(string text) =>
        $"\"{(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{Text.OneLine(text).Replace("\"", "\"\"")}\"";
}
