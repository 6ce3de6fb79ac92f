namespace Qmod.Storage;

/// <summary>The inventory by visit, with its totals. No change costs more than a look at one visit.</summary>
internal sealed class VisitIndex(StorageSettings settings)
{
    private readonly Dictionary<long, VisitEntry> visits = [];
    private readonly SortedSet<VisitEntry> removable = new(Comparer<VisitEntry>.Create(
        (first, second) => (first.Importance, first.Number).CompareTo((second.Importance, second.Number))));

    /// <summary>All but the kept ones, the least important first.</summary>
    public IEnumerable<VisitEntry> Removable => removable;

    public long RemovableBytes { get; private set; }

    public long RemovableInodes { get; private set; }

    public long KeptBytes { get; private set; }

    public VisitEntry? Find(long? number) => number is { } known ? visits.GetValueOrDefault(known) : null;

    public void Use(StorageSettings wanted)
    {
        bool ranksAlike = wanted.HasZones == settings.HasZones;
        settings = wanted;
        foreach (VisitEntry visit in ranksAlike ? [] : visits.Values.ToArray())
            Replace(visit.Number, visit.Events);
    }

    public void Add(InventoryEntry entry) =>
        Replace(entry.Visit, [.. (Find(entry.Visit)?.Events ?? []).Append(entry).OrderBy(each => each.Sequence)]);

    public void Remove(InventoryEntry entry) =>
        Replace(entry.Visit, Array.FindAll(visits[entry.Visit].Events, each => each.Sequence != entry.Sequence));

    private void Replace(long number, InventoryEntry[] events)
    {
        if (visits.Remove(number, out VisitEntry? before))
        {
            removable.Remove(before);
            Count(before, -1);
        }

        if (events.Length == 0)
            return;
        VisitEntry visit = visits[number] = new VisitEntry(events, settings);
        if (!visit.IsKept)
            removable.Add(visit);
        Count(visit, 1);
    }

    private void Count(VisitEntry visit, int sign)
    {
        if (visit.IsKept)
            KeptBytes += sign * visit.Bytes;
        else
            (RemovableBytes, RemovableInodes) = (RemovableBytes + sign * visit.Bytes, RemovableInodes + sign * visit.Inodes);
    }
}
