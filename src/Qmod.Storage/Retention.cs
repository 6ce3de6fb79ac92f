namespace Qmod.Storage;

/// <summary>Knows the size and age of each saved event, and removes the oldest. Oldest means lowest in sequence.</summary>
/// <remarks>
/// Ages come from the wall clock once, at start, and then run on the monotonic clock, so a step expires nothing.
/// </remarks>
internal sealed class Retention(string directory, TimeProvider clock, Func<string, long> freeBytes)
{
    // A board with no clock battery starts in 1970, or at its system's build date.
    private static readonly DateTimeOffset EarliestRealTime = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly List<Entry> entries = [];
    private readonly long started = clock.GetTimestamp();

    public long Bytes { get; private set; }

    private TimeSpan Uptime => clock.GetElapsedTime(started);

    /// <param name="found">The events already on disk, oldest first.</param>
    public void Adopt(IReadOnlyList<(long Sequence, DateTimeOffset Time, long Bytes)> found)
    {
        // An event with an impossible date is at least as old as the one after it.
        DateTimeOffset now = clock.GetUtcNow();
        TimeSpan age = TimeSpan.Zero;
        foreach ((long sequence, DateTimeOffset time, long bytes) in found.Reverse())
        {
            age = time >= EarliestRealTime && time <= now ? now - time : age;
            entries.Add(new Entry(sequence, Uptime - age, bytes));
            Bytes += bytes;
        }

        entries.Reverse();
    }

    public void Add(long sequence, long bytes)
    {
        entries.Add(new Entry(sequence, Uptime, bytes));
        Bytes += bytes;
    }

    public void Resize(long sequence, long bytes)
    {
        int index = entries.FindLastIndex(entry => entry.Sequence == sequence);
        if (index < 0)
            return;
        Bytes += bytes - entries[index].Bytes;
        entries[index] = entries[index] with { Bytes = bytes };
    }

    /// <summary>Applies the limits as if <paramref name="needed"/> more bytes were already stored.</summary>
    /// <param name="spared">An event that is being added to. Neither it nor a later one is removed.</param>
    /// <exception cref="NoRoomException">Removing events would not be enough, so none was removed for that.</exception>
    public void MakeRoom(StorageSettings limits, long needed, long spared = long.MaxValue)
    {
        while (limits.MaximumAge > TimeSpan.Zero && CanRemove(spared) && Uptime - entries[0].SavedAt > limits.MaximumAge)
            RemoveOldest();

        long removable = Bytes;
        for (int i = entries.Count - 1; i >= 0 && entries[i].Sequence >= spared; i--)
            removable -= entries[i].Bytes;
        if (Bytes - removable + needed > limits.MaximumBytes)
            throw new NoRoomException("An event is larger than the quota. Raise storage.max_megabytes.");
        while (Bytes + needed > limits.MaximumBytes)
            removable -= RemoveOldest();

        while (freeBytes(directory) is var free && (free - needed < limits.MinimumFreeBytes || free == 0))
        {
            if (!CanRemove(spared) || free + removable - needed < limits.MinimumFreeBytes)
            {
                throw new NoRoomException(
                    $"The disk is full: {free / 1e6:0.#} MB is free, and storage.min_free_megabytes is "
                    + $"{limits.MinimumFreeBytes / 1e6:0.#}. Remove other files, or lower that.");
            }

            removable -= RemoveOldest();
        }
    }

    private bool CanRemove(long spared) => entries.Count > 0 && entries[0].Sequence < spared;

    // The entry goes first, so that one folder that cannot be removed does not block the removal of all the others.
    private long RemoveOldest()
    {
        Entry oldest = entries[0];
        entries.RemoveAt(0);
        Bytes -= oldest.Bytes;
        EventFolder.Remove(EventLayout.Folder(directory, oldest.Sequence));
        return oldest.Bytes;
    }

    private readonly record struct Entry(long Sequence, TimeSpan SavedAt, long Bytes);
}
