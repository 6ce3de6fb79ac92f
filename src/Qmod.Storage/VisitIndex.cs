namespace Qmod.Storage;

/// <summary>The inventory by visit, with its totals. No change costs more than a look at one visit.</summary>
internal sealed class VisitIndex(StorageSettings settings)
{
    private readonly Dictionary<long, VisitEntry> visits = [];
    private readonly SortedSet<VisitEntry> removable =
        new(Comparer<VisitEntry>.Create((first, second) => first.Rank.CompareTo(second.Rank)));
    private readonly SortedSet<VisitEntry> uncopied =
        new(Comparer<VisitEntry>.Create((first, second) => second.Number.CompareTo(first.Number)));

    /// <summary>All but the kept ones, the least important first.</summary>
    public IEnumerable<VisitEntry> Removable => removable;

    /// <summary>The newest first.</summary>
    public IEnumerable<VisitEntry> Uncopied => uncopied;

    public int UncopiedEvents { get; private set; }

    public long RemovableBytes { get; private set; }

    public long RemovableInodes { get; private set; }

    public long KeptBytes { get; private set; }

    public VisitEntry? Find(long? number) => number is { } known ? visits.GetValueOrDefault(known) : null;

    public void Use(StorageSettings wanted)
    {
        bool ranksAlike = wanted.HasZones == settings.HasZones && wanted.CopyDestination == settings.CopyDestination;
        settings = wanted;
        foreach (VisitEntry visit in ranksAlike ? [] : visits.Values.ToArray())
            Replace(visit.Number, visit.Events);
    }

    /// <summary>Adds an event, or replaces it within its visit.</summary>
    public void Put(InventoryEntry entry) =>
        Replace(entry.Visit, [.. Others(entry).Append(entry).OrderBy(each => each.Sequence)]);

    public void Remove(InventoryEntry entry) => Replace(entry.Visit, [.. Others(entry)]);

    private IEnumerable<InventoryEntry> Others(InventoryEntry entry) =>
        Find(entry.Visit)?.Events.Where(each => each.Sequence != entry.Sequence) ?? [];

    // Each total changes in one step, since the status reads them from other threads.
    private void Replace(long number, InventoryEntry[] events)
    {
        VisitEntry? visit = events.Length > 0 ? new VisitEntry(events, settings) : null;
        if (visits.Remove(number, out VisitEntry? before))
        {
            removable.Remove(before);
            uncopied.Remove(before);
        }

        if (visit is not null)
            visits[number] = visit;
        if (visit is { IsKept: false })
            removable.Add(visit);
        if (visit is { Uncopied: > 0 })
            uncopied.Add(visit);

        long Change(Func<VisitEntry, long> amount) => (visit is null ? 0 : amount(visit)) - (before is null ? 0 : amount(before));
        RemovableBytes += Change(each => each.IsKept ? 0 : each.Bytes);
        RemovableInodes += Change(each => each.IsKept ? 0 : each.Inodes);
        KeptBytes += Change(each => each.IsKept ? each.Bytes : 0);
        UncopiedEvents += (int)Change(each => each.Uncopied);
    }
}
