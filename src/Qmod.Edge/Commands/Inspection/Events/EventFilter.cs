using System.CommandLine;
using System.Globalization;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>The options that pick events. An event must satisfy all that are given.</summary>
internal sealed class EventFilter
{
    private const string Moments =
        "an age such as 90s, 30m, 2h or 7d, today, yesterday, or a local time such as 2026-03-01 or 2026-03-01T18:30";
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    private readonly Option<string?> since =
        new("--since") { Description = $"Only events from then on: {Moments}.", HelpName = "WHEN" };
    private readonly Option<string?> until = new("--until") { Description = "Only events before then.", HelpName = "WHEN" };
    private readonly Option<string?> zone =
        new("--zone") { Description = "Only events that touched this zone.", HelpName = "NAME" };
    private readonly Option<string?> kind = new("--kind") { Description = "Only events of this kind." };
    private readonly Option<long?> after =
        new("--after") { Description = "Only events with a higher number, whatever the clock said.", HelpName = "N" };
    private readonly Option<int?> last = new("--last") { Description = "Only the newest N that match.", HelpName = "N" };

    public EventFilter(Command command)
    {
        kind.AcceptOnlyFromAmong([.. Enum.GetValues<EventKind>().Select(EventTable.Word)]);
        foreach (Option option in Options)
            command.Options.Add(option);
    }

    private Option[] Options => [since, until, zone, kind, after, last];

    public static DateTimeOffset ParseMoment(string text, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (text is "today" or "yesterday")
            return LocalTime.ToInstant(now.In(zone).Date.AddDays(text == "today" ? 0 : -1), zone);
        if (Duration.Parse(text) is { } age)
            return age < (now - DateTimeOffset.MinValue).TotalSeconds - 86400 ? now.AddSeconds(-age) : DateTimeOffset.MinValue;
        if (!DateTime.TryParseExact(
            text.Replace(' ', 'T'), TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime time))
        {
            throw new UsageException($"'{text}' is not a time. Give {Moments}.");
        }

        // The first and last years leave no room for an offset.
        bool isLocal = time is { Kind: DateTimeKind.Unspecified, Year: > 1 and < 9999 };
        return isLocal ? LocalTime.ToInstant(time, zone) : new DateTimeOffset(time, TimeSpan.Zero);
    }

    public bool IsSet(ParseResult parsed) => Options.Any(option => parsed.GetResult(option) is not null);

    /// <summary>
    /// The matching events, oldest first. Records that cannot be read are reported on standard error and passed over.
    /// </summary>
    public IEnumerable<StoredEvent> Select(ParseResult parsed, EventPlace place)
    {
        string directory = place.Directory;
        DateTimeOffset? Moment(Option<string?> option) =>
            parsed.GetValue(option) is { } text ? ParseMoment(text, DateTimeOffset.UtcNow, place.Zone) : null;

        (DateTimeOffset? from, DateTimeOffset? to, int? newest) = (Moment(since), Moment(until), parsed.GetValue(last));
        (string? wantedZone, string? wantedKind, long lowest) =
            (parsed.GetValue(zone), parsed.GetValue(kind), parsed.GetValue(after) ?? -1);
        if (newest < 1)
            throw new UsageException("--last must be 1 or more.");
        if (from > to)
            throw new UsageException("--since is later than --until. Swap them.");

        // A year's events are slow to read from a card, so --last starts at the end.
        IEnumerable<long> sequences = EventReader.Sequences(directory).Where(sequence => sequence > lowest);
        IEnumerable<StoredEvent> matches = (newest is null ? sequences : sequences.Reverse())
            .Select(sequence => TryRead(directory, sequence, parsed.InvocationConfiguration.Error))
            .OfType<StoredEvent>()
            .Where(stored => !(stored.Record.Time < from) && !(stored.Record.Time >= to))
            .Where(stored => wantedZone is null || stored.Record.Zones.Contains(wantedZone, StringComparer.OrdinalIgnoreCase))
            .Where(stored => wantedKind is null || EventTable.Word(stored.Record.Kind) == wantedKind);
        return newest is { } count ? matches.Take(count).Reverse() : matches;
    }

    private static StoredEvent? TryRead(string directory, long sequence, TextWriter error)
    {
        try
        {
            return EventReader.Read(directory, sequence);
        }
        catch (InvalidDataException damage)
        {
            error.WriteLine($"qmod: {Text.OneLine(damage.Message)}");
            return null;
        }
    }
}
