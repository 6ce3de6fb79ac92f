using System.CommandLine;
using System.Globalization;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>The options that pick events or visits. Each must satisfy all that are given.</summary>
/// <param name="things">"events" or "visits", for the help.</param>
internal sealed class EventFilter(string things)
{
    private const string Moments =
        "an age such as 90s, 30m, 2h or 7d, today, yesterday, or a local time such as 2026-03-01 or 2026-03-01T18:30";
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    private readonly Option<string?> since =
        new("--since") { Description = $"Only {things} from then on: {Moments}.", HelpName = "WHEN" };
    private readonly Option<string?> until = new("--until") { Description = $"Only {things} before then.", HelpName = "WHEN" };
    private readonly Option<string?> zone =
        new("--zone") { Description = $"Only {things} that touched this zone.", HelpName = "NAME" };
    private readonly Option<string?> kind = new("--kind") { Description = $"Only {things} of this kind." };
    private readonly Option<string?> name = new("--class") { Description = $"Only {things} with this class." };
    private readonly Option<long?> after =
        new("--after") { Description = $"Only {things} with a higher number, whatever the clock said.", HelpName = "N" };
    private readonly Option<int?> last = new("--last") { Description = "Only the newest N that match.", HelpName = "N" };

    private Option[] Options => [since, until, zone, kind, name, after, last];

    public EventFilter AddTo(Command command)
    {
        kind.AcceptOnlyFromAmong([.. Enum.GetValues<EventKind>().Select(EventTable.Word)]);
        name.AcceptOnlyFromAmong([.. Classes.All]);
        foreach (Option option in Options)
            command.Options.Add(option);
        return this;
    }

    public static DateTimeOffset ParseMoment(string text, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (text is "today" or "yesterday")
            return LocalTime.ToInstant(now.In(zone).Date.AddDays(text == "today" ? 0 : -1), zone);
        if (Duration.Parse(text) is { } age)
            return age < (now - DateTimeOffset.MinValue).TotalSeconds - 86400 ? now.AddSeconds(-age) : DateTimeOffset.MinValue;
        if (!DateTime.TryParseExact(text.Replace(' ', 'T'), TimeFormats, CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal, out DateTime time))
        {
            throw new UsageException($"'{text}' is not a time. Give {Moments}.");
        }

        // The first and last years leave no room for an offset.
        bool isLocal = time is { Kind: DateTimeKind.Unspecified, Year: > 1 and < 9999 };
        return isLocal ? LocalTime.ToInstant(time, zone) : new DateTimeOffset(time, TimeSpan.Zero);
    }

    public bool IsSet(ParseResult parsed) => Options.Any(option => parsed.GetResult(option) is not null);

    /// <summary>Whether an option goes by number, and so suits only one camera.</summary>
    public bool IsByNumber(ParseResult parsed) => parsed.GetValue(after) is not null;

    /// <summary>
    /// The matching events, oldest first. Records that cannot be read are reported on standard error and passed over.
    /// </summary>
    public IEnumerable<StoredEvent> Select(ParseResult parsed, EventPlace place)
    {
        (Func<Listed, bool> matches, int? newest) = Read(parsed, place);

        // A year's events are slow to read from a card, so --last starts at the end.
        IEnumerable<long> sequences = EventReader.Sequences(place.Directory).Where(number => !(number <= parsed.GetValue(after)));
        IEnumerable<StoredEvent> found = EventReader
            .ReadEach(place.Directory, newest is null ? sequences : sequences.Reverse(), problem => Complain(parsed, problem))
            .Where(stored => matches(Listed.Of(stored.Record)));
        return newest is { } count ? found.Take(count).Reverse() : found;
    }

    /// <summary>The same for visits, each with all of its events. Those of several cameras are merged by their times.</summary>
    public IEnumerable<CameraVisit> SelectVisits(
        ParseResult parsed, IReadOnlyList<EventPlace> places, Func<StoredVisit, bool> isListed)
    {
        IEnumerable<CameraVisit> merged = CameraVisit.Merge(
            [.. places.Select(place => SelectVisits(parsed, place, isListed).Select(visit => new CameraVisit(place, visit)))]);
        return parsed.GetValue(last) is { } count ? merged.TakeLast(count) : merged;
    }

    private IEnumerable<StoredVisit> SelectVisits(ParseResult parsed, EventPlace place, Func<StoredVisit, bool> isListed)
    {
        (Func<Listed, bool> matches, int? newest) = Read(parsed, place);
        void Skip(string problem) => Complain(parsed, problem);
        bool IsWanted(StoredVisit visit) => matches(Listed.Of(visit.Record)) && isListed(visit);
        return newest is { } count
            ? VisitReader.Newest(place.Directory, count, IsWanted, Skip)
            : VisitReader.Gather(EventReader.ReadAll(place.Directory, Skip)).Where(IsWanted);
    }

    private static void Complain(ParseResult parsed, string problem) =>
        parsed.InvocationConfiguration.Error.WriteLine($"qmod: {Text.OneLine(problem)}");

    private (Func<Listed, bool> Matches, int? Newest) Read(ParseResult parsed, EventPlace place)
    {
        DateTimeOffset? Moment(Option<string?> option) =>
            parsed.GetValue(option) is { } text ? ParseMoment(text, DateTimeOffset.UtcNow, place.Zone) : null;
        string Current(string zoneName) => ZoneNames.Current(place.Zones, zoneName);

        (DateTimeOffset? from, DateTimeOffset? to, int? newest) = (Moment(since), Moment(until), parsed.GetValue(last));
        (string? wantedZone, string? wantedKind) =
            (parsed.GetValue(zone) is { } typed ? Current(typed) : null, parsed.GetValue(kind));
        (string? wantedClass, long? lowest) = (parsed.GetValue(name), parsed.GetValue(after));
        if (newest < 1)
            throw new UsageException("--last must be 1 or more.");
        if (from > to)
            throw new UsageException("--since is later than --until. Swap them.");
        return (each => !(each.Time < from) && !(each.Time >= to) && !(each.Number <= lowest)
            && (wantedZone is null || each.Zones.Select(Current).Contains(wantedZone, StringComparer.OrdinalIgnoreCase))
            && (wantedKind is null || EventTable.Word(each.Kind) == wantedKind)
            && (wantedClass is null || (each.Kind == EventKind.Motion && each.Classes.Contains(wantedClass))), newest);
    }

    /// <summary>What the options look at.</summary>
    private sealed record Listed(
        long Number, DateTimeOffset Time, EventKind Kind, IReadOnlyList<string> Zones, IReadOnlyList<string> Classes)
    {
        public static Listed Of(EventRecord record) =>
            new(record.Sequence, record.Time, record.Kind, record.Zones, Storage.Classes.Merge(record.Classes ?? []));

        public static Listed Of(VisitRecord visit) => new(visit.Visit, visit.Start, EventKind.Motion, visit.Zones, visit.Classes);
    }
}
