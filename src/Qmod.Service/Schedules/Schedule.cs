namespace Qmod.Service;

public enum DayMark
{
    Midnight,
    Sunrise,
    Sunset,
}

public readonly record struct TimeOfDay(DayMark Mark, TimeSpan Offset)
{
    /// <summary>With the sun at its times of the equinox.</summary>
    public TimeSpan Nominal => Offset + TimeSpan.FromHours(Mark switch { DayMark.Sunrise => 6, DayMark.Sunset => 18, _ => 0 });
}

/// <param name="Days">Those on which it starts, as a bit for each <see cref="DayOfWeek"/>.</param>
public readonly record struct Period(int Days, TimeOfDay From, TimeOfDay To)
{
    /// <summary>"sunset to 17:30" is meant for the winter, and not as a day and a night in the summer.</summary>
    private static readonly TimeSpan SeasonalSwing = TimeSpan.FromHours(4);

    public bool FollowsSun => From.Mark != DayMark.Midnight || To.Mark != DayMark.Midnight;

    public bool EndsNextDay => From.Nominal - To.Nominal >= (From.Mark == To.Mark ? TimeSpan.Zero : SeasonalSwing);
}

/// <summary>Weekly periods in local time.</summary>
/// <param name="place">Needed only if a period follows the sun.</param>
public sealed class Schedule(IReadOnlyList<Period> periods, TimeZoneInfo zone, Location? place)
{
    /// <summary>A period that began this many days before can still be running.</summary>
    private const int Reach = 2;

    private IReadOnlyList<Period> Periods { get; } = periods;

    private (string Zone, Location? Place) Setting { get; } = (zone.Id, place);

    public static bool AreSame(Schedule? first, Schedule? second) =>
        first?.Setting == second?.Setting && (first?.Periods ?? []).SequenceEqual(second?.Periods ?? []);

    public bool Contains(DateTimeOffset moment) => Spans(moment, daysAhead: 1).Any(span => Holds(span, moment));

    /// <returns>When it next starts or ends; null if that is more than a week away.</returns>
    public DateTimeOffset? NextChange(DateTimeOffset after)
    {
        const int Week = 7;
        (DateTimeOffset Start, DateTimeOffset End)[] spans = [.. Spans(after, Week + 2 * Reach)];
        bool IsInside(DateTimeOffset moment) => Array.Exists(spans, span => Holds(span, moment));
        return spans.SelectMany(span => new DateTimeOffset?[] { span.Start, span.End })
            .Where(edge => edge > after && edge <= after.AddDays(Week + 1) && IsInside(edge.Value) != IsInside(after))
            .Min();
    }

    private static bool Holds((DateTimeOffset Start, DateTimeOffset End) span, DateTimeOffset moment) =>
        span.Start <= moment && moment < span.End;

    private IEnumerable<(DateTimeOffset Start, DateTimeOffset End)> Spans(DateTimeOffset around, int daysAhead)
    {
        DateTime today = TimeZoneInfo.ConvertTime(around, zone).Date;
        return from number in Enumerable.Range(-Reach, Reach + 1 + daysAhead)
               let day = today.AddDays(number)
               from period in Periods
               where (period.Days >> (int)day.DayOfWeek & 1) != 0
               let lastDay = period.EndsNextDay ? day.AddDays(1) : day
               select (Resolve(day, period.From, isEnd: false), Resolve(lastDay, period.To, isEnd: true));
    }

    private DateTimeOffset Resolve(DateTime day, TimeOfDay time, bool isEnd)
    {
        if (time.Mark == DayMark.Midnight)
            return FromLocal(day + time.Offset, isEnd);
        (DateTimeOffset rise, DateTimeOffset set) = Sun.Crossings(place!, FromLocal(day.AddHours(12), isEnd));
        return (time.Mark == DayMark.Sunrise ? rise : set) + time.Offset;
    }

    /// <summary>
    /// A time that the clocks skip is the moment of the skip. One that they repeat starts a period the first time, and ends
    /// it the second.
    /// </summary>
    private DateTimeOffset FromLocal(DateTime local, bool isEnd)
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
