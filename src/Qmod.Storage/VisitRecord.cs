using System.Text.Json;

namespace Qmod.Storage;

/// <summary>The events that belong together, as lists and messages show them. docs/visits.md describes each field.</summary>
/// <remarks>It is not stored: each event's record names its visit, and the rest follows from them.</remarks>
/// <param name="Visit">The sequence number of its first event.</param>
/// <param name="End">Null while it is open.</param>
/// <param name="Best">A path, like <paramref name="Video"/>.</param>
public sealed record VisitRecord(
    long Visit, DateTimeOffset Start, DateTimeOffset? End, double? Seconds, bool Confirmed, IReadOnlyList<string> Classes,
    IReadOnlyList<string> Zones, IReadOnlyList<long> Events, string? Best, string? Video)
{
    /// <param name="events">Oldest first. One that is not on disk names no files.</param>
    public static VisitRecord Of(IReadOnlyList<StoredEvent> events, bool isOpen = false)
    {
        static string? PathOf(StoredEvent? stored, Func<EventFiles, string?> name) =>
            stored is not null && name(stored.Record.Files) is { } file ? Path.Combine(stored.Folder, file) : null;
        string? First(Func<EventFiles, string?> name) =>
            events.Select(each => PathOf(each, name)).FirstOrDefault(path => path is not null);

        EventRecord[] records = [.. events.Select(stored => stored.Record)];
        DateTimeOffset start = records[0].Time;
        DateTimeOffset? end = isOpen || records.Any(each => each.End is null) ? null : records.Max(each => each.End!.Time);
        StoredEvent? best = events.Where(each => (each.Record.Files.Best ?? each.Record.Files.Alarm) is not null)
            .MaxBy(each => Rank(each.Record));

        // An event from before there were visits was told like any other.
        return new VisitRecord(
            records[0].Visit ?? records[0].Sequence, start, end, (end - start)?.TotalSeconds,
            Confirmed: records.Any(each => each.Confirmed != false),
            Storage.Classes.Merge(records.SelectMany(each => each.Classes ?? [])),
            Zones: [.. records.SelectMany(each => each.Zones).Distinct()],
            Events: [.. records.Select(each => each.Sequence)],
            PathOf(best, files => files.Best ?? files.Alarm),
            First(files => files.VisitVideo) ?? First(files => files.Video));
    }

    /// <summary>Orders events by whose picture should stand for their visit: who it shows, and then how well.</summary>
    public static (int Gravity, bool IsNamed, bool IsConfirmed, double Rating) Rank(EventRecord record) => (
        Storage.Classes.Gravity(record.Classes ?? []), record.Classes is [not Storage.Classes.Unknown, ..],
        record.Confirmed == true, record.BestRating ?? 0);

    public string ToJson() => JsonSerializer.Serialize(this, EventJson.Default.VisitRecord);
}
