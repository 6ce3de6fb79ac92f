namespace Qmod.Storage;

/// <param name="SavedAt">On the monotonic clock; negative for an event from before the boot.</param>
/// <param name="Changed">Its folder's time of change when it was measured.</param>
internal readonly record struct InventoryEntry(long Sequence, TimeSpan SavedAt, long Bytes, DateTime Changed);

/// <summary>The size and age of each event that is on the disk, whoever has added or removed them.</summary>
/// <remarks>
/// An age comes from the wall clock once, when the event is found, and then runs on the monotonic clock, so a step expires
/// nothing. Records that cannot be read are not known to be qmod's, so they are neither counted nor ever removed.
/// </remarks>
public sealed class Inventory(Func<string> directory, TimeProvider clock)
{
    /// <summary>Each event's folder is looked at again at this rate, so that a large store is no burden.</summary>
    private const int FoldersASecond = 100;

    private readonly HashSet<long> unremovable = [];
    private List<InventoryEntry> entries = [];
    private DateTime listChanged;
    private TimeSpan surveyDue;

    /// <summary>A board with no clock battery starts in 1970, or at its system's build date.</summary>
    public static DateTimeOffset EarliestRealTime { get; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Lowest sequence first.</summary>
    internal IReadOnlyList<InventoryEntry> Entries => entries;

    public long Bytes { get; private set; }

    public TimeSpan Uptime => clock.GetElapsedTime(0);

    private DateTime ListChangedNow => Directory.GetLastWriteTimeUtc(EventLayout.EventsFolder(directory()));

    /// <summary>Whole events that come or go are noticed at once, and changes within their folders in turn.</summary>
    /// <param name="found">Given each event that was not known, before it is measured.</param>
    public void Survey(Action<StoredEvent>? found = null)
    {
        DateTime changed = ListChangedNow;
        if (changed == listChanged && Uptime < surveyDue)
            return;
        List<InventoryEntry> present = [];
        int known = entries.Count - 1;
        foreach (long sequence in EventReader.Sequences(directory()).Reverse())
        {
            while (known >= 0 && entries[known].Sequence > sequence)
                known--;
            InventoryEntry? before = known >= 0 && entries[known].Sequence == sequence ? entries[known] : null;
            if (Look(sequence, before, present.Count > 0 ? present[^1].SavedAt : Uptime, found) is { } entry)
                present.Add(entry);
        }

        present.Reverse();
        (entries, Bytes, listChanged) = (present, present.Sum(entry => entry.Bytes), changed);
        surveyDue = Uptime + TimeSpan.FromSeconds(present.Count / FoldersASecond);
    }

    /// <summary>Measures an event that has just been saved or added to.</summary>
    public void Note(long sequence)
    {
        int index = entries.FindLastIndex(entry => entry.Sequence <= sequence);
        if (index < 0 || entries[index].Sequence != sequence)
        {
            entries.Insert(++index, new InventoryEntry(sequence, Uptime, 0, default));
            listChanged = ListChangedNow;
        }

        InventoryEntry measured = Measure(sequence, entries[index].SavedAt);
        Bytes += measured.Bytes - entries[index].Bytes;
        entries[index] = measured;
    }

    /// <returns>The bytes that it took.</returns>
    public long RemoveOldest() => RemoveAt(0);

    public void Remove(long sequence)
    {
        if (entries.FindLastIndex(entry => entry.Sequence == sequence) is >= 0 and int index)
            RemoveAt(index);
    }

    private long RemoveAt(int index)
    {
        // The entry goes first, so that one folder that cannot be removed does not block the removal of all the others.
        InventoryEntry leaving = entries[index];
        entries.RemoveAt(index);
        Bytes -= leaving.Bytes;
        unremovable.Add(leaving.Sequence);
        EventFolder.Remove(EventLayout.Folder(directory(), leaving.Sequence));
        unremovable.Remove(leaving.Sequence);
        listChanged = ListChangedNow;
        return leaving.Bytes;
    }

    /// <param name="nextSavedAt">An event with an impossible date is at least as old as the one after it.</param>
    private InventoryEntry? Look(long sequence, InventoryEntry? before, TimeSpan nextSavedAt, Action<StoredEvent>? found)
    {
        string folder = EventLayout.Folder(directory(), sequence);
        if (before?.Changed == Directory.GetLastWriteTimeUtc(folder))
            return before;
        try
        {
            if (unremovable.Contains(sequence) || EventReader.Read(directory(), sequence) is not { } stored)
                return null;
            if (before is null)
                found?.Invoke(stored);
            (DateTimeOffset time, DateTimeOffset now) = (stored.Record.Time, clock.GetUtcNow());
            TimeSpan dated = time >= EarliestRealTime && time <= now ? Uptime - (now - time) : nextSavedAt;
            return Measure(sequence, before?.SavedAt ?? dated);
        }
        catch (Exception exception) when (exception is InvalidDataException or UnauthorizedAccessException
            or DirectoryNotFoundException or FileNotFoundException)
        {
            return null;
        }
    }

    private InventoryEntry Measure(long sequence, TimeSpan savedAt)
    {
        string folder = EventLayout.Folder(directory(), sequence);
        DateTime changed = Directory.GetLastWriteTimeUtc(folder);
        return new InventoryEntry(sequence, savedAt, EventFolder.SizeOf(folder), changed);
    }
}
