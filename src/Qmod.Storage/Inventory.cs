namespace Qmod.Storage;

/// <summary>The size, age and importance of each event that is on the disk, whoever has added or removed them.</summary>
/// <remarks>
/// An age comes from the wall clock once, when the event is found, and then runs on the monotonic clock, so a step expires
/// nothing. Records that cannot be read are not known to be qmod's, so they are neither counted nor ever removed.
/// </remarks>
/// <param name="recover">Given each event of the first survey, before it is measured.</param>
internal sealed class Inventory(
    Func<string> directory, StorageSettings settings, TimeProvider clock, Func<StoredEvent, StoredEvent> recover)
{
    /// <summary>Each event's folder is looked at again at this rate, so that a large store is no burden.</summary>
    private const int FoldersASecond = 100;

    /// <summary>A survey goes in steps, so that no write waits for all of it.</summary>
    private const int FoldersAStep = 100;

    private readonly SortedDictionary<long, InventoryEntry> entries = [];
    private readonly HashSet<long> unremovable = [], open = [];
    private Stack<long> unsurveyed = [];
    private DateTime listChanged;
    private TimeSpan surveyDue, nextSavedAt;

    /// <summary>Lowest sequence first.</summary>
    public IEnumerable<InventoryEntry> Entries => entries.Values;

    public IEnumerable<InventoryEntry> OpenEntries => open.Select(sequence => entries[sequence]);

    public VisitIndex Visits { get; } = new(settings);

    /// <summary>The highest sequence number that it has seen.</summary>
    public long Newest { get; private set; }

    /// <summary>Whether the first survey has come to its end.</summary>
    public bool IsComplete { get; private set; }

    public bool IsSurveying => unsurveyed.Count > 0;

    public TimeSpan Uptime => clock.GetElapsedTime(0);

    private DateTime ListChangedNow => Directory.GetLastWriteTimeUtc(EventLayout.EventsFolder(directory()));

    public InventoryEntry? Find(long sequence) => entries.GetValueOrDefault(sequence);

    /// <summary>Takes one step. Whole events that go are noticed at once, and all else in turn, the newest first.</summary>
    public void Survey()
    {
        if (ListChangedNow is var changed && (changed != listChanged || (!IsSurveying && Uptime >= surveyDue)))
        {
            IReadOnlyList<long> present = EventReader.Sequences(directory());
            foreach (long gone in entries.Keys.Except(present).ToArray())
                Put(gone, null);
            (unsurveyed, listChanged, nextSavedAt) = (new Stack<long>(present), changed, Uptime);
            surveyDue = Uptime + TimeSpan.FromSeconds(present.Count / FoldersASecond);
        }

        for (int step = 0; step < FoldersAStep && unsurveyed.TryPeek(out long sequence); step++)
        {
            Put(sequence, Look(sequence));
            nextSavedAt = Find(unsurveyed.Pop())?.SavedAt ?? nextSavedAt;
        }

        IsComplete |= !IsSurveying;
    }

    /// <summary>Measures an event that has just been saved or added to.</summary>
    public void Note(long sequence)
    {
        InventoryEntry? before = Find(sequence);
        if (before is null)
            listChanged = ListChangedNow;
        Put(sequence, Measure(sequence, before?.SavedAt ?? Uptime) is { } entry ? entry with { WrittenAt = Uptime } : null);
    }

    public void Remeasure(long sequence) => Put(sequence, Measure(sequence, Find(sequence)?.SavedAt));

    public void Withhold(long sequence, bool isWithheld)
    {
        if (Find(sequence) is { } entry)
            Put(sequence, entry with { IsWithheld = isWithheld });
    }

    /// <returns>False if it stays, as it turns out to be marked to keep.</returns>
    public bool Remove(long sequence)
    {
        if (Find(sequence) is not { } leaving)
            return true;

        // A survey may not have come to a new mark yet. Events that are later than the mark have none of their own.
        long first = Visits.Find(leaving.Visit)!.Events[0].Sequence;
        if (VisitMark.Keep.IsIn(EventLayout.Folder(directory(), first)))
        {
            Put(first, entries[first] with { IsKept = true });
            return false;
        }

        // The entry goes first, so that one folder that cannot be removed does not block the removal of all the others.
        Put(sequence, null);
        unremovable.Add(sequence);
        bool isRemoved = EventFolder.Remove(EventLayout.Folder(directory(), sequence));
        unremovable.Remove(sequence);
        listChanged = ListChangedNow;
        if (!isRemoved)
            Put(sequence, leaving with { IsKept = true });
        return isRemoved;
    }

    private void Put(long sequence, InventoryEntry? entry)
    {
        InventoryEntry? before = Find(sequence);
        if (ReferenceEquals(before, entry))
            return;
        entries.Remove(sequence);
        open.Remove(sequence);
        if (before is not null && before.Visit != entry?.Visit)
            Visits.Remove(before);
        if (entry is null)
            return;
        (entries[sequence], Newest) = (entry, Math.Max(Newest, sequence));
        if (entry.IsOpen)
            open.Add(sequence);
        Visits.Put(entry);
    }

    private InventoryEntry? Look(long sequence)
    {
        InventoryEntry? before = Find(sequence);
        if (before?.Changed == Directory.GetLastWriteTimeUtc(EventLayout.Folder(directory(), sequence)))
            return before;
        return unremovable.Contains(sequence) ? null : Measure(sequence, before?.SavedAt);
    }

    /// <param name="savedAt">Null for an event that has just been found.</param>
    private InventoryEntry? Measure(long sequence, TimeSpan? savedAt)
    {
        try
        {
            if (EventReader.Read(directory(), sequence) is not { } stored)
                return null;
            if (savedAt is null && !IsComplete)
                stored = recover(stored);
            InventoryEntry entry = InventoryEntry.Measure(stored, sequence, savedAt ?? Dated(stored.Record.Time));
            return entry with { WrittenAt = Find(sequence)?.WrittenAt, IsWithheld = Find(sequence)?.IsWithheld == true };
        }
        catch (Exception exception) when (exception is InvalidDataException or UnauthorizedAccessException or IOException)
        {
            return null;
        }
    }

    /// <summary>An event with an impossible date is at least as old as the one after it.</summary>
    private TimeSpan Dated(DateTimeOffset time) =>
        clock.GetUtcNow() is var now && time >= EventRecord.EarliestRealTime && time <= now ? Uptime - (now - time) : nextSavedAt;
}
