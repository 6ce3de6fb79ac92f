namespace Qmod.Service;

/// <summary>Between instants and what the clocks of a time zone show.</summary>
public static class LocalTime
{
    public static DateTimeOffset In(this DateTimeOffset moment, TimeZoneInfo zone) => TimeZoneInfo.ConvertTime(moment, zone);

    /// <summary>
    /// A time that the clocks skip is the moment of the skip. One that they repeat starts a period the first time, and ends
    /// it the second.
    /// </summary>
    public static DateTimeOffset ToInstant(DateTime local, TimeZoneInfo zone, bool isEnd = false)
    {
        // Only instants are converted, as those have one answer in every zone, also where daylight saving is negative.
        DateTimeOffset asUtc = new(local, TimeSpan.Zero);
        DateTimeOffset[] readings = [.. new[] { -1, 1 }.Select(days => asUtc - zone.GetUtcOffset(asUtc.AddDays(days))).Order()];
        DateTime Shown(DateTimeOffset moment) => moment.UtcDateTime + zone.GetUtcOffset(moment);
        if (isEnd && Shown(readings[1]) == local)
            return readings[1];
        DateTimeOffset first = readings[0];
        while (Shown(first) < local)
            first = first.AddMinutes(1);
        return first;
    }
}
