using System.Globalization;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads one period of a schedule, such as "mon-fri 22:00 to 06:00" or "sunset-30m to sunrise".</summary>
internal static class PeriodText
{
    private const int Week = 7, EveryDay = (1 << Week) - 1;
    private const double LongestOffsetSeconds = 6 * 3600;

    private static readonly TimeOfDay Midnight = new(DayMark.Midnight, TimeSpan.Zero);

    /// <returns>Null if it is none.</returns>
    public static Period? Parse(string text)
    {
        // Word processors turn the hyphen into a dash.
        string plain = string.Concat(text.ToLowerInvariant().Replace(" to ", "-", StringComparison.Ordinal).Replace('–', '-')
            .Where(letter => !char.IsWhiteSpace(letter)));
        int timesAt = Enumerable.Range(0, plain.Length).FirstOrDefault(
            at => char.IsAsciiDigit(plain[at]) || MarkAt(plain[at..]) is not null, plain.Length);
        if (plain.Length == 0 || (timesAt == 0 ? EveryDay : ParseDays(plain[..timesAt])) is not { } days)
            return null;
        if (timesAt == plain.Length)
            return new Period(days, Midnight, Midnight);
        for (int dash = timesAt; dash < plain.Length; dash++)
        {
            if (plain[dash] == '-' && ParseTime(plain[timesAt..dash]) is { } from && ParseTime(plain[(dash + 1)..]) is { } to)
                return new Period(days, from, to);
        }

        return null;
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
