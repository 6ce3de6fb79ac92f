namespace Qmod.Storage;

/// <summary>Keeps the events within the limits by removing the oldest. Oldest means lowest in sequence.</summary>
/// <param name="freeBytes">Of the disk that holds them.</param>
internal sealed class Retention(Inventory inventory, Func<long> freeBytes)
{
    /// <summary>Applies the limits as if <paramref name="needed"/> more bytes were already stored.</summary>
    /// <param name="spared">An event that is being added to. Neither it nor a later one is removed.</param>
    /// <exception cref="NoRoomException">Removing events would not be enough, so none was removed for that.</exception>
    public void MakeRoom(StorageSettings limits, long needed, long spared = long.MaxValue)
    {
        inventory.Survey();
        while (limits.MaximumAge > TimeSpan.Zero && CanRemove(spared)
            && inventory.Uptime - inventory.Entries[0].SavedAt > limits.MaximumAge)
        {
            inventory.RemoveOldest();
        }

        long removable = Removable(spared);
        RequireQuota(limits, inventory.Bytes - removable + needed);
        while (inventory.Bytes + needed > limits.MaximumBytes)
            removable -= inventory.RemoveOldest();

        while (freeBytes() is var free && (free - needed < limits.MinimumFreeBytes || free == 0))
        {
            if (!CanRemove(spared) || free + removable - needed < limits.MinimumFreeBytes)
                throw Full(limits, free);
            removable -= inventory.RemoveOldest();
        }
    }

    /// <summary>Throws as <see cref="MakeRoom"/> would, and removes nothing.</summary>
    public void RequireRoom(StorageSettings limits, long needed)
    {
        RequireQuota(limits, needed);
        if (freeBytes() is var free && free + inventory.Bytes - needed < limits.MinimumFreeBytes)
            throw Full(limits, free);
    }

    private static void RequireQuota(StorageSettings limits, long bytes)
    {
        if (bytes > limits.MaximumBytes)
            throw new NoRoomException("An event is larger than the quota. Raise storage.max_megabytes.");
    }

    private static NoRoomException Full(StorageSettings limits, long free) => new(
        $"The disk is full: {free / 1e6:0.#} MB is free, and storage.min_free_megabytes is "
        + $"{limits.MinimumFreeBytes / 1e6:0.#}. Remove other files, or lower that.");

    private long Removable(long spared) =>
        inventory.Bytes - inventory.Entries.Where(entry => entry.Sequence >= spared).Sum(entry => entry.Bytes);

    private bool CanRemove(long spared) => inventory.Entries.Count > 0 && inventory.Entries[0].Sequence < spared;
}
