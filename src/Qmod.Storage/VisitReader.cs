namespace Qmod.Storage;

/// <summary>A visit on disk, with its events oldest first.</summary>
public sealed record StoredVisit(VisitRecord Record, IReadOnlyList<StoredEvent> Events);

/// <summary>Gathers saved events into their visits.</summary>
public static class VisitReader
{
    /// <summary>Events that name no visit belong together if there is at most this long between them.</summary>
    public static readonly TimeSpan UsualPause = TimeSpan.FromSeconds(20);

    /// <summary>Two visits may overlap, but one that others have followed for this long gets no more events.</summary>
    private static readonly TimeSpan LongestOverlap = TimeSpan.FromMinutes(10);

    /// <param name="events">Oldest first. The camera's own are passed over.</param>
    /// <returns>In the order of their first events, as they are asked for.</returns>
    public static IEnumerable<StoredVisit> Gather(IEnumerable<StoredEvent> events)
    {
        List<Gathering> open = [];
        foreach (StoredEvent stored in events.Where(each => each.Record.Kind == EventKind.Motion))
        {
            Gathering? own = stored.Record.Visit is { } number
                ? open.FindLast(each => each.Events[0].Record.Visit == number)
                : open is [.., var last] && last.IsContinuedBy(stored.Record) ? last : null;
            if (own is null)
                open.Add(own = new Gathering());
            own.Add(stored);
            for (; open[0] != own && (stored.Record.Time - open[0].End).Duration() > LongestOverlap; open.RemoveAt(0))
                yield return open[0].Close();
        }

        foreach (Gathering rest in open)
            yield return rest.Close();
    }

    /// <summary>The newest that are wanted, oldest first. It reads back from the end, only as far as it must.</summary>
    /// <param name="skipped">As for <see cref="EventReader.ReadAll"/>.</param>
    public static IReadOnlyList<StoredVisit> Newest(
        string directory, int count, Func<StoredVisit, bool> isWanted, Action<string>? skipped = null)
    {
        IReadOnlyList<long> sequences = EventReader.Sequences(directory);
        List<StoredEvent> tail = [];
        for (int end = sequences.Count, step = 64; ; end -= step, step *= 2)
        {
            int start = Math.Max(0, end - step);
            tail.InsertRange(0, EventReader.ReadEach(directory, sequences.Take(start..end), skipped));

            // The first visit of the tail, and any whose number is from before it, may have earlier events.
            bool IsWhole(StoredVisit visit, int index) => start == 0 || (index > 0 && visit.Record.Visit >= sequences[start]);
            StoredVisit[] found = [.. Gather(tail).Where(IsWhole).Where(isWanted)];
            if (start == 0 || found.Length >= count)
                return [.. found.TakeLast(count)];
        }
    }

    /// <summary>The visit of this number, or null. It reads only the events around it.</summary>
    public static StoredVisit? Find(string directory, long number)
    {
        // An event that names no visit may continue an earlier one. A visit's own lie among those of any that overlap it.
        const int EventsBefore = 64, EventsAfter = 2000;
        IReadOnlyList<long> sequences = EventReader.Sequences(directory);
        int first = sequences.Count(sequence => sequence < number);
        IEnumerable<long> near = sequences.Take(Math.Max(0, first - EventsBefore)..(first + EventsAfter));
        return Gather(EventReader.ReadEach(directory, near, skipped: null)).FirstOrDefault(visit => visit.Record.Visit == number);
    }

    private sealed class Gathering
    {
        public List<StoredEvent> Events { get; } = [];

        public DateTimeOffset End { get; private set; }

        public bool IsContinuedBy(EventRecord record) =>
            Events[0].Record.Visit is null && record.Time >= Events[0].Record.Time && record.Time - End <= UsualPause;

        public void Add(StoredEvent stored)
        {
            Events.Add(stored);
            DateTimeOffset end = stored.Record.End?.Time ?? stored.Record.Time;
            End = end > End ? end : End;
        }

        public StoredVisit Close() => new(VisitRecord.Of(Events), Events);
    }
}
