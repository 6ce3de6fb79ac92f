namespace Qmod.Storage;

/// <summary>What the inventory knows of one event.</summary>
/// <param name="Visit">Its own number, if it belongs to no visit.</param>
/// <param name="SavedAt">On the monotonic clock; negative for an event from before the boot.</param>
/// <param name="Changed">Its folder's time of change when it was measured.</param>
/// <param name="Inodes">Its files and its folder.</param>
internal sealed record InventoryEntry(long Sequence, long Visit, TimeSpan SavedAt, DateTime Changed, long Bytes, int Inodes)
{
    public bool IsOpen { get; init; }

    public bool IsConfirmed { get; init; }

    public bool IsInZone { get; init; }

    public bool IsKept { get; init; }

    /// <summary>When this store last added to it, on the monotonic clock.</summary>
    public TimeSpan? WrittenAt { get; init; }

    /// <summary>It may yet be discarded, so it must not leave the device.</summary>
    public bool IsWithheld { get; init; }

    private string? SentTo { get; init; }

    private Unsent Unsent { get; init; }

    public Unsent UnsentTo(string destination) => IsWithheld ? Unsent.None : destination == SentTo ? Unsent : Unsent.Everything;

    public static InventoryEntry Measure(StoredEvent stored, long sequence, TimeSpan savedAt)
    {
        (EventRecord record, string folder) = stored;
        DateTime changed = Directory.GetLastWriteTimeUtc(folder);
        FileInfo[] files = EventFolder.OwnFiles(folder);
        CopyMark? mark = CopyMark.Read(files);
        return new(sequence, record.Visit ?? sequence, savedAt, changed, EventFolder.SizeOf(files), files.Length + 1)
        {
            IsOpen = record.End is null,
            IsConfirmed = record.Confirmed != false,

            // An input and a covered camera have no place in the picture, and are no passers-by.
            IsInZone = record.Zones.Count > 0 || record.Input is not null || record.Kind == EventKind.CameraCovered,
            IsKept = Array.Exists(files, file => file.Name == EventLayout.KeepMark),
            SentTo = mark is null ? null : string.Intern(mark.Destination),
            Unsent = mark?.Lacks(files).Aggregate(Unsent.None, (all, each) => all | each.Kind) ?? Unsent.Everything,
        };
    }
}
