using System.Globalization;

namespace Qmod.Edge.Commands;

/// <summary>Reads a rate as people type it: <c>1/day</c>, <c>2 per hour</c>, <c>0.5/week</c>.</summary>
internal static class AlarmRate
{
    private static readonly (string Name, double Seconds)[] Units =
        [("minute", 60), ("hour", 3600), ("day", 86_400), ("week", 604_800), ("month", 2_629_800), ("year", 31_557_600)];

    /// <returns>The mean time between alarms.</returns>
    public static TimeSpan ParseInterval(string text)
    {
        const double ShortestSeconds = 5, LongestSeconds = 100 * 31_557_600.0;
        string[] parts = text.ToLowerInvariant().Split(["/", " per ", " an ", " a "], StringSplitOptions.TrimEntries);
        if (parts is not [string number, string word]
            || !double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double count)
            || Units.Where(unit => unit.Name.StartsWith(word, StringComparison.Ordinal)).ToArray() is not [var chosen])
        {
            throw new UsageException(
                $"--rate '{text}' is not understood. Write it like 1/day, "
                + $"with one of: {string.Join(", ", Units.Select(unit => unit.Name))}.");
        }

        return chosen.Seconds / count is >= ShortestSeconds and <= LongestSeconds and double seconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new UsageException($"--rate '{text}' must be from 0.01/year to 12/minute.");
    }
}
