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

    /// <summary>Its events that are yet to be copied. Only a visit that is confirmed or kept leaves the device.</summary>
    public int Uncopied { get; } =
        settings.CopyDestination is { } destination && events.Any(each => (each.IsConfirmed && !each.IsWithheld) || each.IsKept)
            ? events.Count(each => each.UnsentTo(destination) != Unsent.None)
            : 0;

    /// <summary>The lowest is removed first.</summary>
    public (bool IsUncopied, int Importance, long Number) Rank => (Uncopied > 0, Importance, Number);

    /// <summary>That of its best event, since snow at the door does not bring a car on the road into the zone.</summary>
    private int Importance { get; } =
        events.Max(each => (each.IsConfirmed ? 2 : 0) + (each.IsInZone && settings.HasZones ? 1 : 0));
}
