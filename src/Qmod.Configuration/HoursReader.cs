using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads <c>[location]</c>, and then the <c>hours</c> of any section.</summary>
internal sealed class HoursReader
{
    private const int MostPeriods = 64;
    private const string Examples =
        "\"mon-fri 22:00 to 06:00\", \"fri 19:00 to mon 07:00\", \"sat,sun\" or \"sunset-30m to sunrise\"";

    private readonly Location? place;
    private readonly TimeZoneInfo? namedZone;

    public HoursReader(Section section)
    {
        double? latitude = section.Number("latitude", -90, 90, "degrees north");
        double? longitude = section.Number("longitude", -180, 180, "degrees east");
        if (section.Has("latitude") != section.Has("longitude"))
            section.Reject(section.Has("latitude") ? "longitude" : "latitude", "is missing. Give both, in degrees.");
        place = section.Has("latitude") || section.Has("longitude") ? new Location(latitude ?? 0, longitude ?? 0) : null;
        if (section.String("time_zone")?.Trim() is { } name && !TimeZoneInfo.TryFindSystemTimeZoneById(name, out namedZone))
            section.Reject("time_zone", "must be a name such as \"Europe/Paris\". See: timedatectl list-timezones");
    }

    /// <summary>Null for the system's.</summary>
    public TimeZoneInfo? NamedZone => namedZone;

    /// <returns>Null if the section has no hours.</returns>
    public Schedule? Read(Section section)
    {
        if (section.OneOrMoreStrings("hours") is not { } texts)
            return null;
        if (texts.Count is 0 or > MostPeriods)
            section.Reject("hours", $"must list 1 to {MostPeriods} periods. Remove the key for all hours.");
        List<Period> periods = [];
        foreach (string text in texts.Take(MostPeriods))
        {
            if (text.Length > PeriodText.Longest)
                section.Reject("hours", $"has a period of over {PeriodText.Longest} characters. Write such as {Examples}.");
            else if (PeriodText.Parse(text) is not { } period)
                section.Reject("hours", $"has '{text}', which is no period. Write such as {Examples}.");
            else if (period.FollowsSun && place is null)
                section.Reject("hours", "follows the sun, which needs latitude and longitude in [location].");
            else
                periods.Add(period);
        }

        return new Schedule(periods, place);
    }
}
