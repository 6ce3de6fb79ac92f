using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Saved visits as text, JSON and CSV.</summary>
internal static class VisitTable
{
    public const string CsvHeading = "visit,start,end,seconds,confirmed,classes,zones,events";

    public static string Heading => $"{"VISIT",7}  {"TIME",-19}  {"LENGTH",8}  {"EVENTS",6}  WHO";

    public static string Row(VisitRecord visit, TimeZoneInfo zone) => Text.OneLine(
        $"{visit.Visit,7}  {visit.Start.In(zone):yyyy-MM-dd HH:mm:ss}  {Length(visit),8}  {visit.Events.Count,6}  {Who(visit)}");

    public static string Json(VisitRecord visit) => JsonLine.Of("visit", json => json.WriteFieldsOf(visit.ToJson()));

    public static string Details(VisitRecord visit, TimeZoneInfo zone) => EventTable.Labelled(
    [
        ($"Visit {visit.Visit}", Who(visit)),
        ("Start", $"{visit.Start.In(zone):yyyy-MM-dd HH:mm:ss.fff zzz}"),
        ("Length", Length(visit)),
        ("Events", string.Join(' ', visit.Events)),
        ("Picture", visit.Best),
        ("Video", visit.Video),
    ]);

    public static string CsvRow(VisitRecord visit) =>
        $"{visit.Visit},{visit.Start:O},{visit.End:O},{visit.Seconds},{EventTable.CsvFlag(visit.Confirmed)},"
        + $"{EventTable.CsvText(string.Join(';', visit.Classes))},{EventTable.CsvText(string.Join(';', visit.Zones))},"
        + EventTable.CsvText(string.Join(';', visit.Events));

    private static string Length(VisitRecord visit) => visit.Seconds is { } seconds ? $"{seconds:0.0} s" : "open";

    private static string Who(VisitRecord visit) =>
        EventText.Who(visit.Classes, visit.Zones) + (visit.Confirmed ? "" : " (unconfirmed)");
}
