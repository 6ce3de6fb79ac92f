using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Storage;

/// <summary>The one writer of a storage directory. With nothing to save or remove, it writes nothing.</summary>
/// <remarks>
/// Use it from one thread, except for <see cref="ReserveSequence"/> and the totals. Failures are
/// <see cref="IOException"/> or <see cref="UnauthorizedAccessException"/>, and any call may be tried again.
/// </remarks>
public sealed class EventStore : IDisposable
{
    private const string SequenceFile = "qmod-sequence";

    private readonly TimeProvider clock;
    private readonly Func<string, long> freeBytes;
    private readonly Lock sequenceGate = new();
    private SafeFileHandle? directoryLock;
    private Inventory? inventory;
    private Retention? retention;
    private long lastReserved, lastOnDisk;

    // The size of the last event, if there was no room for it. The lack of room lasts until there would be.
    private long refusedBytes;

    public EventStore(StorageSettings settings, TimeProvider clock, Func<string, long> freeBytes) =>
        (Limits, Directory, this.clock, this.freeBytes) = (settings, settings.Directory, clock, freeBytes);

    /// <summary>It may be set to another spelling of the same place.</summary>
    public string Directory { get; set; }

    /// <summary>May be changed at any time. Its directory is not used.</summary>
    public StorageSettings Limits { get; set; }

    public long StoredBytes => inventory?.Visits.RemovableBytes ?? 0;

    public int UncopiedEvents => inventory?.Visits.UncopiedEvents ?? 0;

    /// <summary>Events that the limits have removed before they were copied, since the directory was opened.</summary>
    public long RemovedUncopied => retention?.RemovedUncopied ?? 0;

    internal Func<string, long> FreeInodes { get; init; } = Disk.FreeInodes;

    /// <summary>Takes the directory, and finds where the sequence had got to. It reads no event, so it is quick.</summary>
    /// <exception cref="StorageInUseException">Another store has it.</exception>
    public void Open()
    {
        // Another disk may have been mounted here, or the folder replaced.
        if (directoryLock is not null && FileIdentity.Of(directoryLock) == FileIdentity.Of(Directory))
            return;
        Dispose();
        System.IO.Directory.CreateDirectory(Directory);
        long newest = Math.Max(ReadSequenceFile(), EventReader.Sequences(Directory) is [.., long last] ? last : 0);
        directoryLock = Disk.TryLockFolder(Directory) ?? throw new StorageInUseException(Directory);
        lock (sequenceGate)
            (lastOnDisk, lastReserved) = (newest, Math.Max(lastReserved, newest));
    }

    /// <summary>The next event's number. It never waits for the disk.</summary>
    public long ReserveSequence()
    {
        lock (sequenceGate)
            return ++lastReserved;
    }

    /// <summary>Keeps later numbers above one that another store has given out.</summary>
    public void ContinueAfter(long sequence)
    {
        lock (sequenceGate)
            lastReserved = Math.Max(lastReserved, sequence);
    }

    /// <summary>Saves a new event. When this returns, the event is whole on the disk.</summary>
    /// <returns>The record as saved. It is renumbered if its number was reserved while the directory could not be read.</returns>
    public EventRecord Save(EventRecord record, IReadOnlyList<EventFile> pictures)
    {
        // A folder in the way means that events have been copied in since the directory was opened.
        if (Path.Exists(EventLayout.Folder(Directory, record.Sequence)))
            Dispose();
        Inventory kept = Prepare();
        if (record.Sequence <= lastOnDisk && ReserveSequence() is var next)
            record = record with { Sequence = next, Visit = record.Visit == record.Sequence ? next : record.Visit };

        EventFile[] files = [.. pictures, EventFolder.FileOf(record)];
        refusedBytes = EventFolder.Block + EventFolder.SizeOf(files);
        RetentionOf(kept).MakeRoom(Limits, refusedBytes, record);
        refusedBytes = 0;

        // Made first, so that the sync after the sequence file covers its name too.
        System.IO.Directory.CreateDirectory(EventLayout.EventsFolder(Directory));
        Disk.Replace(Path.Combine(Directory, SequenceFile), Encoding.ASCII.GetBytes($"{record.Sequence}\n"));
        EventFolder.Create(EventLayout.Folder(Directory, record.Sequence), files);
        kept.Note(record.Sequence);
        lastOnDisk = record.Sequence;
        return record;
    }

    /// <summary>Adds pictures to a saved event, and then replaces its record.</summary>
    /// <returns>False if the event has been removed meanwhile, or this is another disk with an event of that number.</returns>
    public bool Update(EventRecord record, IReadOnlyList<EventFile> pictures)
    {
        Inventory kept = Prepare();
        string folder = EventLayout.Folder(Directory, record.Sequence);
        if (!Holds(record))
            return false;
        if (pictures.Count > 0)
            RetentionOf(kept).MakeRoom(Limits, EventFolder.SizeOf(pictures), spared: record.Sequence);
        foreach (EventFile file in pictures.Append(EventFolder.FileOf(record)))
            Disk.Replace(Path.Combine(folder, file.Name), file.Bytes.Span);
        kept.Note(record.Sequence);
        return true;
    }

    /// <summary>Adds to one of a saved event's own videos, and waits until that is on the disk.</summary>
    /// <param name="header">Written first while the record does not name that video.</param>
    /// <returns>As <see cref="Update"/>.</returns>
    public bool AppendVideo(EventRecord record, string name, ReadOnlyMemory<byte> header, ReadOnlyMemory<byte> fragment)
    {
        Inventory kept = Prepare();
        if (!Holds(record))
            return false;
        string path = Path.Combine(EventLayout.Folder(Directory, record.Sequence), name);
        RequireVideoRoom(path, fragment.Length);
        RetentionOf(kept).MakeRoom(Limits, header.Length + fragment.Length + EventFolder.Block, spared: record.Sequence);
        if (!record.Files.Videos().Contains(name))
            Disk.Replace(path, [.. header.Span, .. fragment.Span]);
        else if (!Disk.TryAppend(path, fragment.Span))
            return false;
        kept.Note(record.Sequence);
        return true;
    }

    /// <summary>Adds to the video of a saved event's visit, which starts as a copy of the event's own.</summary>
    /// <returns>As <see cref="Update"/>.</returns>
    public bool AppendVisitVideo(EventRecord record, ReadOnlyMemory<byte> fragment)
    {
        Inventory kept = Prepare();
        string folder = EventLayout.Folder(Directory, record.Sequence), path = Path.Combine(folder, EventLayout.VisitVideo);
        FileInfo own = new(Path.Combine(folder, EventLayout.Video));
        bool isNew = record.Files.VisitVideo is null;
        if (!Holds(record) || (isNew && own is not { Exists: true, LinkTarget: null }))
            return false;
        RequireVideoRoom(isNew ? own.FullName : path, fragment.Length);
        RetentionOf(kept).MakeRoom(Limits, (isNew ? own.Length : 0) + fragment.Length + EventFolder.Block, record.Sequence);
        if (isNew)
        {
            Disk.Copy(own.FullName, path);
            VideoFile.Reopen(path);
        }

        bool isAdded = Disk.TryAppend(path, fragment.Span);
        kept.Note(record.Sequence);
        return isAdded;
    }

    /// <summary>Gives one of a saved event's videos its index. Nothing may be added to it afterwards.</summary>
    /// <returns>As <see cref="Update"/>.</returns>
    public bool FinishVideo(EventRecord record, string name)
    {
        Inventory kept = Prepare();
        if (!Holds(record))
            return false;
        VideoFile.Finish(
            Path.Combine(EventLayout.Folder(Directory, record.Sequence), name),
            bytes => RetentionOf(kept).MakeRoom(Limits, bytes + EventFolder.Block, record.Sequence));
        kept.Note(record.Sequence);
        return true;
    }

    public void Remove(EventRecord record)
    {
        Inventory kept = Prepare();
        if (Holds(record))
            kept.Remove(record.Sequence);
    }

    /// <summary>Holds an event back from the copy off the device, or lets it go. That lasts as long as this store.</summary>
    public void Withhold(long sequence, bool isWithheld) => inventory?.Withhold(sequence, isWithheld);

    /// <summary>Only while <see cref="StorageSettings.CopyDestination"/> is set, and only until the next call.</summary>
    public CopyBacklog Backlog() => new(Prepare(), Directory, Limits.CopyDestination!);

    /// <summary>Takes a short step towards the limits. After the last, it throws if an event could not be saved now.</summary>
    /// <param name="proveByWriting">Also write a small file: after a failure, only that shows that the disk works again.</param>
    /// <returns>Whether that was the last.</returns>
    public bool Tidy(bool proveByWriting = false)
    {
        if (!RetentionOf(Prepare()).Tidy(Limits, refusedBytes))
            return false;
        refusedBytes = 0;
        if (!proveByWriting)
            return true;
        string probe = Path.Combine(Directory, SequenceFile + EventLayout.Unfinished);
        try
        {
            Disk.WriteSynced(probe, new byte[EventFolder.Block]);
            return true;
        }
        finally
        {
            File.Delete(probe);
        }
    }

    public void Dispose()
    {
        if (directoryLock is not null)
            Disk.UnlockFolder(directoryLock);
        (directoryLock, inventory, retention) = (null, null, null);
    }

    private Inventory Prepare()
    {
        Open();
        Disk.RequireWritable(Directory);
        (inventory ??= Recover()).Visits.Use(Limits);
        return inventory;
    }

    private Retention RetentionOf(Inventory kept) =>
        retention ??= new(kept, () => freeBytes(Directory), () => FreeInodes(Directory));

    /// <summary>One endless video must not push out all else, and then itself.</summary>
    private void RequireVideoRoom(string path, int moreBytes)
    {
        if ((new FileInfo(path) is { Exists: true } file ? file.Length : 0) + moreBytes > Limits.MaximumBytes / 2)
            throw new NoRoomException("A video may take half of the quota. Raise storage.max_megabytes.");
    }

    private Inventory Recover()
    {
        if (System.IO.Directory.Exists(EventLayout.EventsFolder(Directory)))
            EventFolder.RemoveUnfinished(EventLayout.EventsFolder(Directory));
        InterruptedVideos.Finish(Directory);
        Inventory recovered = new(() => Directory, Limits, clock, CloseIfInterrupted);
        recovered.Survey();
        return recovered;
    }

    private bool Holds(EventRecord record)
    {
        try
        {
            return EventReader.Read(Directory, record.Sequence)?.Record.Time == record.Time;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static StoredEvent CloseIfInterrupted(StoredEvent stored)
    {
        (EventRecord record, string folder) = stored;
        if (record.End is not null)
            return stored;
        try
        {
            record = record.AsInterrupted();
            EventFolder.RemoveUnfinishedFiles(folder);
            Disk.Replace(Path.Combine(folder, EventLayout.Record), EventFolder.FileOf(record).Bytes.Span);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // On a full disk, recovery must get as far as making room. The next start tries again.
        }

        return stored with { Record = record };
    }

    // The file matters only once the newest event has been removed, so a torn one is no reason to stop.
    private long ReadSequenceFile()
    {
        const int LongestFile = 16;
        FileInfo file = new(Path.Combine(Directory, SequenceFile));
        return file is { Exists: true, Length: <= LongestFile }
            && long.TryParse(
                File.ReadAllText(file.FullName).TrimEnd(), NumberStyles.None, CultureInfo.InvariantCulture, out long sequence)
                ? sequence
                : 0;
    }
}
