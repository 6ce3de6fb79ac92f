using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Http;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>The list's filters. A null sets no limit.</summary>
/// <param name="Who">A class, "input", or "camera" for its own faults.</param>
internal sealed record VisitQuery(string? Camera, string? Who, string? Zone, DateOnly? Day, VisitMark? Mark, bool WithUnconfirmed)
{
    private const string Input = "input", CameraFault = "camera";

    public static VisitQuery Of(IQueryCollection query)
    {
        string? Word(string key) => query[key] is [{ Length: > 0 } word] ? word : null;
        static WebProblem Wrong(string key, string expected) => new(HttpStatusCode.BadRequest, $"{key} must be {expected}.");
        string[] kinds = [.. Classes.All, Input, CameraFault];
        return new VisitQuery(
            Word("camera"),
            Word("who") is not { } who ? null
                : kinds.Contains(who) ? who
                : throw Wrong("who", $"one of {string.Join(", ", kinds)}"),
            Word("zone"),
            Word("day") is not { } day ? null
                : DateOnly.TryParseExact(day, "O", CultureInfo.InvariantCulture, default, out DateOnly date) ? date
                : throw Wrong("day", "a date such as 2030-06-01"),
            Word("mark") switch
            {
                null => null,
                "kept" => VisitMark.Keep,
                "false_alarm" => VisitMark.FalseAlarm,
                _ => throw Wrong("mark", "kept or false_alarm"),
            },
            WithUnconfirmed: Word("unconfirmed") is not null);
    }

    /// <summary>The test for one camera's visits. The marks come last, as they are on the disk.</summary>
    public Func<VisitFacts, bool> For(ServiceConfiguration configuration)
    {
        (string store, TimeZoneInfo timeZone) = (configuration.Storage.Directory, configuration.TimeZone);
        Dictionary<string, bool> isTheZone = [];
        string Current(string name) => ZoneNames.Current(configuration.Detection.Zones, name);
        bool IsTheZone(string name) => isTheZone.TryGetValue(name, out bool known)
            ? known
            : isTheZone[name] = Current(name).Equals(Current(Zone!), StringComparison.OrdinalIgnoreCase);

        return visit => Shows(visit)
            && (Zone is null || visit.Events.Any(each => each.Zones.Any(IsTheZone)))
            && (Day is null || Day == DateOnly.FromDateTime(TimeZoneInfo.ConvertTimeFromUtc(visit.Start, timeZone)))
            && ((Mark is null && (WithUnconfirmed || visit.IsConfirmed)) || visit.Has(Mark ?? VisitMark.Keep, store));
    }

    private bool Shows(VisitFacts visit) => Who switch
    {
        null => true,
        CameraFault => !visit.Events[0].IsMotion,
        Input => visit.Events.Any(each => each.IsInput),
        Classes.Unknown => visit.Events.All(each => each is { IsMotion: true, IsNamed: false }),
        _ => visit.Events.Any(each => each.Classes.Contains(Who)),
    };
}
