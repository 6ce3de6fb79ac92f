namespace Qmod.Integrations;

/// <summary>The words of an alert. Letters that have had to wait make one summary, which says when each happened.</summary>
internal static class AlertText
{
    private const int MostLines = 8, LongestLine = 400;

    private static readonly TimeSpan Late = TimeSpan.FromMinutes(2), LateFault = TimeSpan.FromSeconds(10);

    /// <param name="visits">Oldest first.</param>
    public static string OfVisits(Letter[] visits, DateTimeOffset now)
    {
        string Line(Letter visit) =>
            $"{char.ToUpperInvariant(visit.Text[0])}{visit.Text[1..]} at {When(visit, now)} (visit {visit.Visit})";
        return visits is [var only] ? Line(only) : Lines(
            $"{visits.Length} visits from {When(visits[0], now)} to {When(visits[^1], now)}",
            [.. visits.OrderByDescending(visit => visit.Gravity).Select(Line)]);
    }

    /// <summary>Each fault once, as it is by now.</summary>
    /// <param name="faults">Oldest first.</param>
    public static string OfFaults(Letter[] faults, DateTimeOffset now)
    {
        string Line(Letter[] changes)
        {
            (Letter last, Letter[] starts) = (changes[^1], Array.FindAll(changes, each => !each.IsEnd));
            string often = starts.Length > 1 ? $", {starts.Length} times" : "";
            string since = starts is [var first, ..] && (last.IsEnd || now - first.Time >= LateFault)
                ? $" from {When(first, now)}{often}"
                : "";
            return !last.IsEnd ? $"Fault ({last.Fault!.Source}){since}: {last.Fault.Message}"
                : starts.Length == 0 ? $"Fault cleared ({last.Fault!.Source}) at {When(last, now)}."
                : $"Fault cleared ({last.Fault!.Source}) at {When(last, now)}. It stood{since}: {last.Fault.Message}";
        }

        string[] lines = [.. faults.GroupBy(letter => letter.Fault!.Source).Select(changes => Line([.. changes]))];
        return lines is [var only] ? only : Lines($"{lines.Length} faults have changed", lines);
    }

    private static string When(Letter letter, DateTimeOffset now) =>
        now - letter.Time >= Late ? $"{letter.Time:HH:mm:ss} on {letter.Time:yyyy-MM-dd}" : $"{letter.Time:HH:mm:ss}";

    private static string Lines(string heading, string[] lines) => string.Join('\n',
    [
        $"{heading}:",
        .. lines.Take(MostLines).Select(line => line.Length > LongestLine ? $"{line[..LongestLine]}…" : line),
        .. lines.Length > MostLines ? [$"and {lines.Length - MostLines} more"] : Array.Empty<string>(),
    ]);
}
