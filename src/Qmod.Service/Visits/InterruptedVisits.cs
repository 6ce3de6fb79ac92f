using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Finds the confirmed visits that a crash or a power cut ended, as their alerts may not have gone.</summary>
internal static class InterruptedVisits
{
    /// <summary>An event that more than these have followed was told, or put in an outbox, long before.</summary>
    private const int Newest = 32;

    private const int LargestPicture = 8 << 20;

    /// <summary>Call it before the store closes the events that were left open.</summary>
    /// <returns>The start and the end of each.</returns>
    public static List<VisitNotice> Find(string directory)
    {
        try
        {
            IReadOnlyList<long> sequences = EventReader.Sequences(directory);
            IEnumerable<StoredEvent> Read(IEnumerable<long> some) => EventReader.ReadEach(directory, some, skipped: null);
            long[] visits = [.. Read(sequences.TakeLast(Newest)).Select(stored => stored.Record)
                .Where(record => record is { End: null, Confirmed: true }).Select(record => record.Visit).OfType<long>()];
            return [.. Read(sequences.Where(number => visits.Any(first => number >= first)))
                .Where(stored => visits.Contains(stored.Record.Visit ?? 0))
                .GroupBy(stored => stored.Record.Visit).SelectMany(Describe)];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The store meets the same trouble, and reports it.
            return [];
        }
    }

    private static VisitNotice[] Describe(IEnumerable<StoredEvent> events)
    {
        StoredEvent[] closed = [.. events.Select(stored => stored with { Record = Named(stored.Record).AsInterrupted() })];
        VisitorView[] visitors =
            [.. events.Zip(closed, (found, each) => new VisitorView(each.Record, IsUnchecked: !IsNamed(found.Record)))];
        VisitRecord record = VisitRecord.Of(closed);
        VisitNotice end = new(VisitStage.End, record, [])
        {
            Kind = NoticeKinds.InterruptedVisits,
            Best = record.Best is { } path && new FileInfo(path) is { Exists: true, LinkTarget: null, Length: <= LargestPicture }
                ? File.ReadAllBytes(path)
                : default,
        };
        return [end with { Stage = VisitStage.Start, Record = VisitRecord.Of(closed, isOpen: true), Visitors = visitors }, end];
    }

    private static bool IsNamed(EventRecord record) => record.Classes is [_, ..];

    /// <summary>One that had yet to be looked at never will be.</summary>
    private static EventRecord Named(EventRecord record) =>
        IsNamed(record) ? record : record with { Classes = [Classes.Unknown] };
}
