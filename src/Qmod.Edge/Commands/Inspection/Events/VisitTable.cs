using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Saved visits as text, JSON and CSV.</summary>
internal static class VisitTable
{
    public const string CsvHeading = "visit,start,end,seconds,confirmed,classes,zones,events,kept";

    public static string Heading => $"{"VISIT",7}  {"TIME",-19}  {"LENGTH",8}  {"EVENTS",6}  WHO";

    public static string Row(StoredVisit stored, TimeZoneInfo zone) => Text.OneLine(
        $"{stored.Record.Visit,7}  {stored.Record.Start.In(zone):yyyy-MM-dd HH:mm:ss}  {Length(stored.Record),8}  "
        + $"{stored.Events.Count,6}  {Who(stored)}");

    public static string Json(StoredVisit stored) => JsonLine.Of("visit", json =>
    {
        json.WriteFieldsOf(stored.Record.ToJson());
        json.WriteBoolean("kept", VisitMark.Keep.IsOn(stored));
    });

    public static string Details(StoredVisit stored, TimeZoneInfo zone) => EventTable.Labelled(
    [
        ($"Visit {stored.Record.Visit}", Who(stored)),
        ("Start", $"{stored.Record.Start.In(zone):yyyy-MM-dd HH:mm:ss.fff zzz}"),
        ("Length", Length(stored.Record)),
        ("Events", string.Join(' ', stored.Record.Events)),
        ("Picture", stored.Record.Best),
        ("Video", stored.Record.Video),
    ]);

    public static string CsvRow(StoredVisit stored) => $"{CsvRow(stored.Record)},{EventTable.CsvFlag(VisitMark.Keep.IsOn(stored))}";

    private static string CsvRow(VisitRecord visit) =>
        $"{visit.Visit},{visit.Start:O},{visit.End:O},{visit.Seconds},{EventTable.CsvFlag(visit.Confirmed)},"
        + $"{EventTable.CsvText(string.Join(';', visit.Classes))},{EventTable.CsvText(string.Join(';', visit.Zones))},"
        + EventTable.CsvText(string.Join(';', visit.Events));

    private static string Length(VisitRecord visit) => visit.Seconds is { } seconds ? $"{seconds:0.0} s" : "open";

    private static string Who(StoredVisit stored) => EventText.Who(stored.Record.Classes, stored.Record.Zones)
        + (stored.Record.Confirmed ? "" : " (unconfirmed)") + (VisitMark.Keep.IsOn(stored) ? " (kept)" : "");
}
