using System.Collections.Concurrent;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Web;

/// <param name="Before">Only lower sequence numbers, for the next page.</param>
/// <param name="Kind">"motion", "input", "camera" for its faults, or "video" for any event that has one.</param>
internal sealed record EventQuery(long? Before, DateOnly? Day, string? Zone, string? Kind);

/// <summary>Pages through the events from the newest. It reads no more records than a page needs, and each only once.</summary>
internal sealed class EventIndex
{
    private const int PageSize = 60;

    private readonly ConcurrentDictionary<string, (DateTime Changed, EventSummary Summary)> byFolder = [];

    public EventPage Find(string directory, TimeZoneInfo zone, EventQuery query)
    {
        IReadOnlyList<long> sequences = EventReader.Sequences(directory);
        if (byFolder.Count > 2 * sequences.Count)
            byFolder.Clear();
        EventSummary[] found = [.. sequences.Reverse()
            .Where(sequence => !(sequence >= query.Before))
            .Select(sequence => Look(directory, sequence))
            .OfType<EventSummary>()
            .Select(summary => summary with { Time = summary.Time.In(zone) })
            .Where(summary => Matches(summary, query))
            .Take(PageSize + 1)];
        return new EventPage([.. found.Take(PageSize)], HasMore: found.Length > PageSize);
    }

    private static bool Matches(EventSummary summary, EventQuery query) =>
        (query.Day is null || query.Day == DateOnly.FromDateTime(summary.Time.DateTime))
        && (query.Zone is null || summary.Zones.Contains(query.Zone)) && query.Kind switch
        {
            "motion" => summary is { Kind: EventKind.Motion, Input: null },
            "input" => summary.Input is not null,
            "camera" => summary.Kind != EventKind.Motion,
            "video" => summary.Files.Video is not null,
            _ => true,
        };

    private EventSummary? Look(string directory, long sequence)
    {
        string folder = EventLayout.Folder(directory, sequence);
        DateTime changed = Directory.GetLastWriteTimeUtc(folder);
        if (byFolder.TryGetValue(folder, out var known) && known.Changed == changed && known.Summary.Seconds is not null)
            return known.Summary;
        try
        {
            if (EventReader.Read(directory, sequence)?.Record is not { } record)
                return null;
            EventSummary summary = new(
                sequence, record.Time, record.Kind, record.Input, EventText.What(record), record.Zones, record.End?.Seconds,
                record.Files);
            byFolder[folder] = (changed, summary);
            return summary;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
