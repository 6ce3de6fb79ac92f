namespace Qmod.Storage;

/// <summary>The inventory's events of one visit, and what they add up to.</summary>
/// <param name="events">Lowest sequence first.</param>
internal sealed class VisitEntry(InventoryEntry[] events, StorageSettings settings)
{
    public InventoryEntry[] Events => events;

    public long Number => events[0].Visit;

    public long Bytes { get; } = events.Sum(each => each.Bytes);

    public int Inodes { get; } = events.Sum(each => each.Inodes);

    public bool IsKept { get; } = events.Any(each => each.IsKept);

    public bool IsOpen { get; } = events.Any(each => each.IsOpen);

    /// <summary>That of its best event, since snow at the door does not bring a car on the road into the zone.</summary>
    public int Importance { get; } =
        events.Max(each => (each.IsConfirmed ? 2 : 0) + (each.IsInZone && settings.HasZones ? 1 : 0));
}
