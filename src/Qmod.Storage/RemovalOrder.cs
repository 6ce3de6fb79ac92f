namespace Qmod.Storage;

/// <summary>What a write needs.</summary>
/// <param name="Sequence">The event that it is for.</param>
/// <param name="Visit">That event's.</param>
internal readonly record struct Demand(long Bytes, int Inodes, long Sequence, long? Visit)
{
    /// <summary>An event never grows at the cost of itself, of a later one that is open, or of the rest of its visit.</summary>
    public bool Spares(InventoryEntry entry) => entry.Sequence >= Sequence && (entry.IsOpen || entry.Visit == Visit);
}

/// <summary>Says which event goes next. Visits go whole, and the first event last, since it holds the video.</summary>
internal sealed class RemovalOrder(Inventory inventory)
{
    /// <summary>A visit that goes on may yet come to matter. It is left whole while it takes no more than this share.</summary>
    private const double ShareOfGrace = 0.1;

    private long? leaving;

    public InventoryEntry? Expired(TimeSpan maximumAge, Demand demand) =>
        maximumAge > TimeSpan.Zero
        && inventory.Entries.FirstOrDefault(entry => !inventory.Visits.Find(entry.Visit)!.IsKept) is { } oldest
        && oldest.Sequence < demand.Sequence && inventory.Uptime - oldest.SavedAt > maximumAge
            ? oldest
            : null;

    /// <summary>The next of a visit whose removal has begun.</summary>
    public InventoryEntry? Remnant(Demand demand)
    {
        if (inventory.Visits.Find(leaving) is { IsKept: false } visit && !IsGoingOn(visit, demand))
            return visit.Events[^1];
        leaving = null;
        return null;
    }

    /// <summary>Begins the removal of its visit, unless that is going on.</summary>
    public InventoryEntry? LeastImportant(Demand demand)
    {
        foreach (VisitEntry visit in inventory.Visits.Removable)
        {
            if (!IsGoingOn(visit, demand))
            {
                leaving = visit.Number;
                return visit.Events[^1];
            }

            if (visit.Bytes > ShareOfGrace * inventory.Visits.RemovableBytes
                && visit.Events.Skip(1).FirstOrDefault(entry => !entry.IsOpen && !demand.Spares(entry)) is { } ended)
            {
                return ended;
            }
        }

        return inventory.Visits.Removable.SelectMany(visit => visit.Events).FirstOrDefault(entry => !demand.Spares(entry));
    }

    /// <summary>What removing every event that may go would free.</summary>
    public (long Bytes, long Inodes) Removable(Demand demand)
    {
        InventoryEntry[] spared = [.. inventory.OpenEntries.Union(inventory.Visits.Find(demand.Visit)?.Events ?? [])
            .Where(entry => demand.Spares(entry) && !inventory.Visits.Find(entry.Visit)!.IsKept)];
        return (
            inventory.Visits.RemovableBytes - spared.Sum(entry => entry.Bytes),
            inventory.Visits.RemovableInodes - spared.Sum(entry => entry.Inodes));
    }

    // The newest event's visit may only have paused, until another begins.
    private bool IsGoingOn(VisitEntry visit, Demand demand) => visit.IsOpen || visit.Number == demand.Visit
        || (visit.Events[^1].Sequence == inventory.Newest && (demand.Visit is null || demand.Sequence <= inventory.Newest));
}
