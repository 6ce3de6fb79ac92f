using System.Globalization;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads one period of a schedule, such as "mon-fri 22:00 to 06:00" or "sunset-30m to sunrise".</summary>
internal static class PeriodText
{
    public const int Longest = 200;

    private const int Week = 7, EveryDay = (1 << Week) - 1;
    private const double LongestOffsetSeconds = 6 * 3600;

    private static readonly TimeOfDay Midnight = new(DayMark.Midnight, TimeSpan.Zero);

    /// <returns>Null if it is none.</returns>
    public static Period? Parse(string text)
    {
        // Word processors turn the hyphen into a dash.
        string plain = string.Concat(text.ToLowerInvariant().Replace(" to ", "-", StringComparison.Ordinal).Replace('–', '-')
            .Where(letter => !char.IsWhiteSpace(letter)));
        int timesAt = TimeAt(plain);
        if (plain.Length == 0 || (timesAt == 0 ? EveryDay : ParseDays(plain[..timesAt])) is not { } days)
            return null;
        if (timesAt == plain.Length)
            return new Period(days, Midnight, Midnight);
        for (int dash = timesAt; dash < plain.Length; dash++)
        {
            if (plain[dash] == '-' && ParseTime(plain[timesAt..dash]) is { } from
                && WithEnd(days, from, plain[(dash + 1)..]) is { } period)
            {
                return period;
            }
        }

        return null;
    }

    private static int TimeAt(string text) => Enumerable.Range(0, text.Length)
        .FirstOrDefault(at => char.IsAsciiDigit(text[at]) || MarkAt(text[at..]) is not null, text.Length);

    /// <param name="end">A time. It may have its day before it, if the period starts on one day only.</param>
    private static Period? WithEnd(int days, TimeOfDay from, string end)
    {
        int timeAt = TimeAt(end), lastDay = DayNumber(end[..timeAt].TrimEnd(','));
        if (ParseTime(end[timeAt..]) is not { } to || (timeAt > 0 && (lastDay < 0 || !int.IsPow2(days))))
            return null;
        return new Period(days, from, to, timeAt == 0 ? null : (lastDay - int.Log2(days) + Week) % Week);
    }

    private static int? ParseDays(string text)
    {
        int days = 0;
        foreach (string part in text.TrimEnd(',').Split(','))
        {
            int[] ends = [.. part.Split('-').Select(DayNumber)];
            if (ends.Length > 2 || ends.Contains(-1))
                return null;
            for (int step = 0; step <= (ends[^1] - ends[0] + Week) % Week; step++)
                days |= 1 << (ends[0] + step) % Week;
        }

        return days;
    }

    private static int DayNumber(string name) => name.Length < 3
        ? -1
        : Array.FindIndex(Enum.GetNames<DayOfWeek>(), day => day.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    private static DayMark? MarkAt(string text) => text.StartsWith("sunrise", StringComparison.Ordinal) ? DayMark.Sunrise
        : text.StartsWith("sunset", StringComparison.Ordinal) ? DayMark.Sunset
        : null;

    private static TimeOfDay? ParseTime(string text)
    {
        if (MarkAt(text) is { } mark)
        {
            return text[mark.ToString().Length..] switch
            {
                "" => new TimeOfDay(mark, TimeSpan.Zero),
                ['+' or '-', .. string rest] shift when Duration.Parse(rest) is <= LongestOffsetSeconds and double seconds =>
                    new TimeOfDay(mark, TimeSpan.FromSeconds(shift[0] == '+' ? seconds : -seconds)),
                _ => null,
            };
        }

        return text == "24:00" ? Midnight with { Offset = TimeSpan.FromDays(1) }
            : TimeOnly.TryParseExact(text, ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, default, out TimeOnly time)
                ? Midnight with { Offset = time.ToTimeSpan() }
                : null;
    }
}
