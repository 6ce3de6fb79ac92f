using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>A visit as the list shows it.</summary>
/// <param name="Start">With the offset of the camera's time zone.</param>
/// <param name="Seconds">Null while it is open.</param>
/// <param name="Picture">A link, like <paramref name="Video"/>; null if there is no such file.</param>
internal sealed record VisitSummary(
    string Camera, long Number, DateTimeOffset Start, double? Seconds, string What, bool Confirmed, bool Kept, bool FalseAlarm,
    string? Picture, string? Video)
{
    public static VisitSummary Of(ServedCamera camera, StoredVisit visit)
    {
        (ServiceConfiguration configuration, VisitRecord record) = (camera.Source.Configuration, visit.Record);
        string[] zones = [.. record.Zones.Select(name => ZoneNames.Current(configuration.Detection.Zones, name)).Distinct()];
        string what = visit.Events.All(each => each.Record is not { Kind: EventKind.Motion, Input: null })
            ? EventText.What(visit.Events[0].Record with { Zones = zones })
            : EventText.Who(record.Classes, zones);
        return new VisitSummary(
            camera.Name, record.Visit, record.Start.In(configuration.TimeZone), record.Seconds, what, record.Confirmed,
            VisitMark.Keep.IsOn(visit), VisitMark.FalseAlarm.IsOn(visit), EventMedia.Link(camera, record.Best),
            EventMedia.Link(camera, record.Video));
    }
}
