using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Saved visits as text, JSON and CSV.</summary>
/// <param name="places">Those whose visits are listed. With several, each row starts with its camera.</param>
internal sealed class VisitTable(IReadOnlyList<EventPlace> places)
{
    public const string CsvHeading = "visit,start,end,seconds,confirmed,classes,zones,events,kept,false_alarm";

    private const string CameraHeading = "CAMERA";

    public string Heading => $"{CameraCell(CameraHeading)}{"VISIT",7}  {"TIME",-19}  {"LENGTH",8}  {"EVENTS",6}  WHO";

    public static string Json(CameraVisit visit) => JsonLine.Of("visit", json =>
    {
        json.WriteFieldsOf(visit.Stored.Record.ToJson());
        json.WriteBoolean("kept", VisitMark.Keep.IsOn(visit.Stored));
        json.WriteBoolean("false_alarm", VisitMark.FalseAlarm.IsOn(visit.Stored));
        json.WriteString("camera_name", visit.Place.Camera);
    });

    public static string Details(CameraVisit visit)
    {
        (EventPlace place, VisitRecord record) = (visit.Place, visit.Stored.Record);
        return EventTable.Labelled(
        [
            ($"Visit {record.Visit}", Who(visit.Stored)),
            ("Camera", place.IsOneOfSeveral ? place.Camera : null),
            ("Start", $"{record.Start.In(place.Zone):yyyy-MM-dd HH:mm:ss.fff zzz}"),
            ("Length", Length(record)),
            ("Events", string.Join(' ', record.Events)),
            ("Picture", record.Best),
            ("Video", record.Video),
        ]);
    }

    public static string CsvRow(StoredVisit stored) => $"{CsvRow(stored.Record)},"
        + $"{EventTable.CsvFlag(VisitMark.Keep.IsOn(stored))},{EventTable.CsvFlag(VisitMark.FalseAlarm.IsOn(stored))}";

    public string Row(CameraVisit visit)
    {
        (EventPlace place, StoredVisit stored) = visit;
        return Text.OneLine(
            $"{CameraCell(place.Camera)}{visit.Number,7}  {stored.Record.Start.In(place.Zone):yyyy-MM-dd HH:mm:ss}  "
            + $"{Length(stored.Record),8}  {stored.Events.Count,6}  {Who(stored)}");
    }

    private static string CsvRow(VisitRecord visit) =>
        $"{visit.Visit},{visit.Start:O},{visit.End:O},{visit.Seconds},{EventTable.CsvFlag(visit.Confirmed)},"
        + $"{EventTable.CsvText(string.Join(';', visit.Classes))},{EventTable.CsvText(string.Join(';', visit.Zones))},"
        + EventTable.CsvText(string.Join(';', visit.Events));

    private static string Length(VisitRecord visit) => visit.Seconds is { } seconds ? $"{seconds:0.0} s" : "open";

    private static string Who(StoredVisit stored) => EventText.Who(stored.Record.Classes, stored.Record.Zones)
        + (stored.Record.Confirmed ? "" : " (unconfirmed)") + (VisitMark.Keep.IsOn(stored) ? " (kept)" : "")
        + (VisitMark.FalseAlarm.IsOn(stored) ? " (false alarm)" : "");

    private string? CameraCell(string? text) => places[0].IsOneOfSeveral
        ? text?.PadRight(places.Select(place => place.Camera).Append(CameraHeading).Max(name => name?.Length ?? 0) + 1)
        : null;
}
