namespace Qmod.Storage;

/// <summary>Keeps the events within the limits, a step at a time.</summary>
/// <remarks>A write frees what it takes, or one step if that is more. So it never waits for a large excess.</remarks>
/// <param name="freeBytes">Of the disk that holds them, like <paramref name="freeInodes"/>.</param>
internal sealed class Retention(Inventory inventory, Func<long> freeBytes, Func<long> freeInodes)
{
    private const int EventsAStep = 8;

    /// <summary>Each leaves two to spare, for replacing a record.</summary>
    private const int InodesToSpare = 2, InodesOfAddition = 4, InodesOfEvent = 10;

    /// <summary>
    /// A store that shares its disk keeps this share of its own size free, above the floor. So the largest is the first to
    /// give way, and none has to know the others' sizes.
    /// </summary>
    private const double HeadroomShare = 0.05;

    private readonly RemovalOrder order = new(inventory);
    private Exception? failure;

    /// <summary>Events that went before they had been copied.</summary>
    public long RemovedUncopied { get; private set; }

    /// <summary>Makes room for a new event.</summary>
    /// <exception cref="NoRoomException">Removing events would not be enough, so none was removed for that.</exception>
    public void MakeRoom(StorageSettings limits, long needed, EventRecord record) =>
        Step(limits, new Demand(needed, InodesOfEvent, record.Sequence, record.Visit ?? record.Sequence));

    /// <summary>The same for more bytes in a saved event.</summary>
    public void MakeRoom(StorageSettings limits, long needed, long spared) =>
        Step(limits, new Demand(needed, InodesOfAddition, spared, inventory.Find(spared)?.Visit ?? spared));

    /// <summary>Takes one step towards the limits. After the last, it throws if an event could not be saved.</summary>
    /// <param name="refusedBytes">The size of an event for which there was no room; zero if there is none.</param>
    /// <returns>Whether that was the last.</returns>
    public bool Tidy(StorageSettings limits, long refusedBytes)
    {
        Demand nothing = new(0, InodesToSpare, long.MaxValue, null);
        if (!Step(limits, nothing) || inventory.IsSurveying)
            return false;
        if (Interlocked.Exchange(ref failure, null) is { } earlier)
            throw new IOException($"An old event cannot be removed: {earlier.Message}", earlier);
        if (refusedBytes > 0)
            IsShort(limits, nothing with { Bytes = refusedBytes, Inodes = InodesOfEvent });
        return true;
    }

    /// <returns>Whether nothing is left to remove.</returns>
    private bool Step(StorageSettings limits, Demand demand)
    {
        // The least important is known only once every event is. Only a write that would fail waits for that.
        for (inventory.Survey(); !inventory.IsComplete; inventory.Survey())
        {
            if (demand.Bytes == 0 || Fits(demand))
                return false;
        }

        (long owedBytes, long owedInodes) = (demand.Bytes, demand.Inodes);
        for (int removed = 0; ; removed++)
        {
            bool isPaid = owedBytes <= 0 && owedInodes <= 0 && freeBytes() > demand.Bytes;
            if (removed >= EventsAStep && (demand.Bytes == 0 || isPaid || !IsShort(limits, demand)))
                return false;

            if ((order.Expired(limits.MaximumAge, demand) ?? order.Remnant(demand) ?? GivingWay(limits, demand)) is not { } next)
            {
                if (!IsShort(limits, demand))
                    return true;
                next = order.LeastImportant(demand) ?? throw Full(limits);
            }

            bool isUncopied = inventory.Visits.Find(next.Visit)!.Uncopied > 0 && next.UnsentTo(limits.CopyDestination!) != 0;
            if (!TryRemove(next))
                continue;
            (owedBytes, owedInodes) = (owedBytes - next.Bytes, owedInodes - next.Inodes);
            RemovedUncopied += isUncopied ? 1 : 0;
        }
    }

    // Only tidying makes headroom, so the lack of it never delays or fails a write.
    private InventoryEntry? GivingWay(StorageSettings limits, Demand demand) =>
        limits.SharesDisk && demand.Bytes == 0
        && freeBytes() < limits.MinimumFreeBytes + HeadroomShare * inventory.Visits.RemovableBytes && !IsShort(limits, demand)
            ? order.LeastImportant(demand)
            : null;

    private bool Fits(Demand demand) => freeBytes() > 2 * demand.Bytes && freeInodes() >= demand.Inodes;

    // A folder that cannot be removed fails the next tidying, and not the write that met it.
    private bool TryRemove(InventoryEntry entry)
    {
        try
        {
            return inventory.Remove(entry.Sequence);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            failure = exception;
            return true;
        }
    }

    /// <exception cref="NoRoomException">It would still be, with every event removed.</exception>
    private bool IsShort(StorageSettings limits, Demand demand)
    {
        (long free, long inodes) = (freeBytes(), freeInodes());
        long overQuota = inventory.Visits.RemovableBytes + demand.Bytes - limits.MaximumBytes;
        long underFloor = limits.MinimumFreeBytes + demand.Bytes - free;
        if (overQuota <= 0 && underFloor <= 0 && free > 0 && inodes >= demand.Inodes)
            return false;
        (long removableBytes, long removableInodes) = order.Removable(demand);
        if (overQuota > removableBytes)
            throw new NoRoomException("An event is larger than the quota. Raise storage.max_megabytes.");
        if (underFloor > removableBytes)
            throw Full(limits);
        if (inodes < demand.Inodes - removableInodes)
            throw new NoRoomException($"The disk is full: it has run out of inodes. Remove other files.{KeptAdvice()}");
        return true;
    }

    private NoRoomException Full(StorageSettings limits) => new(
        $"The disk is full: {freeBytes() / 1e6:0.#} MB is free, and storage.min_free_megabytes is "
        + $"{limits.MinimumFreeBytes / 1e6:0.#}. Remove other files, or lower that.{KeptAdvice()}");

    private string KeptAdvice() => inventory.Visits.KeptBytes is > 0 and long bytes
        ? $" Kept visits take {bytes / 1e6:0.#} MB: 'qmod visits --kept' lists them, and 'qmod visits release' lets one go."
        : "";
}
