namespace Qmod.Storage;

/// <summary>Each has a transfer of its own, so that no picture waits for a video.</summary>
public enum CopyPart
{
    /// <summary>The best picture and the record.</summary>
    Headline,
    Rest,
}

/// <summary>A file that is due to be copied off the device.</summary>
/// <param name="Time">Its event's.</param>
public sealed record DueFile(long Sequence, DateTimeOffset Time, string Path)
{
    /// <summary>Sent in the file's place. A record goes as it was read: an old one may hold a camera's token.</summary>
    public (ReadOnlyMemory<byte> Bytes, FileStamp Stamp)? Substitute { get; init; }

    /// <summary>By day, so that a new card, which starts the numbers again, overwrites no earlier event.</summary>
    public string RemotePath => System.IO.Path.Combine(
        EventLayout.Folder($"{Time.UtcDateTime:yyyy-MM-dd}", Sequence), System.IO.Path.GetFileName(Path));
}

/// <summary>Says what is to be copied off the device next, and notes what has been. It is used like its store.</summary>
public sealed class CopyBacklog
{
    private const int HeadlinesABatch = 8, FilesABatch = 64;
    private const long BytesABatch = 16 << 20;

    /// <summary>A growing video goes after this and whenever it has doubled, which at most triples the traffic.</summary>
    private static readonly TimeSpan FirstVideoAfter = TimeSpan.FromSeconds(10);

    private readonly Inventory inventory;
    private readonly string directory, destination;

    internal CopyBacklog(Inventory inventory, string directory, string destination) =>
        (this.inventory, this.directory, this.destination) = (inventory, directory, destination);

    /// <summary>One batch, of the newest events.</summary>
    /// <param name="quiet">An event to which nothing has been added for this long has its whole video.</param>
    /// <param name="isPutOff">Given an event's number.</param>
    public IReadOnlyList<DueFile> Next(CopyPart part, TimeSpan quiet, Func<long, bool> isPutOff)
    {
        (List<DueFile> batch, long bytes, TimeSpan now) = ([], 0, inventory.Uptime);
        foreach (VisitEntry visit in inventory.Visits.Uncopied)
        {
            for (int index = visit.Events.Length - 1; index >= 0; index--)
            {
                if (batch.Count >= (part == CopyPart.Headline ? HeadlinesABatch : FilesABatch) || bytes >= BytesABatch)
                    return batch;
                InventoryEntry entry = visit.Events[index];
                Unsent due = entry.UnsentTo(destination);
                due &= part == CopyPart.Headline ? DueHeadline(entry, due) : DueRest(entry, due, now, quiet);
                if (due != Unsent.None && !isPutOff(entry.Sequence))
                    bytes += Add(batch, entry.Sequence, due);
            }
        }

        return batch;
    }

    public void NoteSent(IEnumerable<(DueFile File, FileStamp Stamp)> sent)
    {
        foreach (var files in sent.GroupBy(each => (each.File.Sequence, each.File.Time)))
        {
            if (Read(files.Key.Sequence) is not { } stored || stored.Record.Time != files.Key.Time)
                continue;
            CopyMark mark = CopyMark.For(destination, EventFolder.OwnFiles(stored.Folder));
            foreach ((DueFile file, FileStamp stamp) in files)
                mark.Files[Path.GetFileName(file.Path)] = stamp;
            mark.Write(stored.Folder);
            inventory.Remeasure(files.Key.Sequence);
        }
    }

    // An open event's record changes every second, so it goes only with a better picture.
    private static Unsent DueHeadline(InventoryEntry entry, Unsent unsent) =>
        !entry.IsOpen || (unsent & (Unsent.Picture | Unsent.Folder)) != 0 ? Unsent.Picture | Unsent.Record : Unsent.None;

    private static Unsent DueRest(InventoryEntry entry, Unsent unsent, TimeSpan now, TimeSpan quiet)
    {
        // Two transfers must not both make a folder: some cloud drives would then have two of that name.
        if (unsent.HasFlag(Unsent.Folder))
            return Unsent.None;
        Unsent growing = now - entry.SavedAt >= FirstVideoAfter ? Unsent.MostOfVideo : Unsent.None;
        return entry.IsOpen ? growing : Unsent.Stills | (now - entry.WrittenAt < quiet ? growing : Unsent.Video);
    }

    /// <returns>The bytes added.</returns>
    private long Add(List<DueFile> batch, long sequence, Unsent due)
    {
        StoredEvent? stored = Read(sequence);
        FileInfo[] present = stored is null ? [] : EventFolder.OwnFiles(stored.Folder);
        CopyMark mark = CopyMark.For(destination, present);
        FileInfo[] files = [.. mark.Lacks(present).Where(each => (each.Kind & due) != 0).Select(each => each.File)];
        if (files.Length == 0)
            inventory.Remeasure(sequence);
        batch.AddRange(files.Select(file => new DueFile(sequence, stored!.Record.Time, file.FullName)
        {
            Substitute = file.Name == EventLayout.Record ? (EventFolder.FileOf(stored.Record).Bytes, FileStamp.Of(file)) : null,
        }));
        return files.Sum(file => file.Length);
    }

    private StoredEvent? Read(long sequence) => EventReader.ReadEach(directory, [sequence], skipped: null).FirstOrDefault();
}
