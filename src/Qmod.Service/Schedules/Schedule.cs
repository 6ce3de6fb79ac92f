namespace Qmod.Service;

/// <summary>The time between two changes of a schedule. A change that is more than a week away is null.</summary>
public readonly record struct Stretch(bool Holds, DateTimeOffset? Since, DateTimeOffset? Until);

/// <summary>Weekly periods in local time. Safe from any thread.</summary>
/// <param name="place">Needed only if a period follows the sun.</param>
public sealed class Schedule(IReadOnlyList<Period> periods, Location? place)
{
    /// <summary>In days: how far it looks for a change, and the longest that a period can run.</summary>
    private const int Horizon = 8, LongestPeriod = 9;

    private volatile Known? known;
    private volatile Tuple<TimeZoneInfo, string>? fingerprint;

    /// <summary>The same for two schedules that have the same periods, place and time zone. It is stored.</summary>
    public string Fingerprint(TimeZoneInfo zone)
    {
        if (fingerprint is { } last && ReferenceEquals(last.Item1, zone))
            return last.Item2;
        IEnumerable<string> each = periods.Select(period =>
            $"{period.Days} {period.From.Mark} {period.From.Offset} {period.DaysLater} {period.To.Mark} {period.To.Offset}");
        string text = $"{zone.Id} {place?.Latitude} {place?.Longitude} {string.Join(',', each)}";
        return (fingerprint = Tuple.Create(zone, Text.Hash(text))).Item2;
    }

    public Stretch At(DateTimeOffset moment, TimeZoneInfo zone)
    {
        (DateTimeOffset Start, DateTimeOffset End)[] spans = [.. Spans(moment, zone)];
        bool IsInside(DateTimeOffset time) => Array.Exists(spans, span => Holds(span, time));
        DateTimeOffset?[] changes = [.. spans.SelectMany(span => new[] { span.Start, span.End })
            .Where(edge => (edge - moment).Duration().TotalDays <= Horizon && IsInside(edge) != IsInside(edge.AddTicks(-1)))];
        return new Stretch(
            IsInside(moment), changes.Where(edge => edge <= moment).Max(), changes.Where(edge => edge > moment).Min());
    }

    /// <summary>Quick to ask often. While the clock is not set every schedule holds, so that nothing is missed.</summary>
    internal Stretch Now(WallClock wall)
    {
        if (wall.Now is not { } now)
            return new Stretch(Holds: true, null, null);
        (Known? last, TimeZoneInfo zone) = (known, wall.Zone);
        if (last?.IsValid(now, zone) != true)
            known = last = new Known(now, zone, At(now, zone));
        return last.Stretch;
    }

    private static bool Holds((DateTimeOffset Start, DateTimeOffset End) span, DateTimeOffset moment) =>
        span.Start <= moment && moment < span.End;

    private IEnumerable<(DateTimeOffset Start, DateTimeOffset End)> Spans(DateTimeOffset around, TimeZoneInfo zone)
    {
        DateTime today = TimeZoneInfo.ConvertTime(around, zone).Date;
        return from number in Enumerable.Range(-Horizon - LongestPeriod, 2 * Horizon + LongestPeriod + 3)
               let day = today.AddDays(number)
               from period in periods
               where (period.Days >> (int)day.DayOfWeek & 1) != 0
               let lastDay = day.AddDays(period.DaysLater)
               select (Resolve(day, period.From, zone, isEnd: false), Resolve(lastDay, period.To, zone, isEnd: true));
    }

    private DateTimeOffset Resolve(DateTime day, TimeOfDay time, TimeZoneInfo zone, bool isEnd)
    {
        if (time.Mark == DayMark.Midnight)
            return LocalTime.ToInstant(day + time.Offset, zone, isEnd);
        (DateTimeOffset rise, DateTimeOffset set) = Sun.Crossings(place!, LocalTime.ToInstant(day.AddHours(12), zone, isEnd));
        return (time.Mark == DayMark.Sunrise ? rise : set) + time.Offset;
    }

    private sealed record Known(DateTimeOffset At, TimeZoneInfo Zone, Stretch Stretch)
    {
        public bool IsValid(DateTimeOffset now, TimeZoneInfo zone) =>
            ReferenceEquals(Zone, zone) && now >= At && now < (Stretch.Until ?? At.AddDays(1));
    }
}
