using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Storage;

/// <summary>The one writer of a storage directory. With nothing to save or remove, it writes nothing.</summary>
/// <remarks>
/// Use it from one thread, except for <see cref="ReserveSequence"/> and <see cref="StoredBytes"/>. Failures are
/// <see cref="IOException"/> or <see cref="UnauthorizedAccessException"/>, and any call may be tried again.
/// </remarks>
public sealed class EventStore : IDisposable
{
    private const string SequenceFile = "qmod-sequence", DisarmedFile = "qmod-disarmed";

    private readonly TimeProvider clock;
    private readonly Func<string, long> freeBytes;
    private readonly Lock sequenceGate = new();
    private SafeFileHandle? directoryLock;
    private Retention? retention;
    private long lastReserved, lastOnDisk;

    public EventStore(StorageSettings settings, TimeProvider clock)
        : this(settings, clock, Disk.FreeBytes)
    {
    }

    internal EventStore(StorageSettings settings, TimeProvider clock, Func<string, long> freeBytes) =>
        (Limits, Directory, this.clock, this.freeBytes) = (settings, settings.Directory, clock, freeBytes);

    public string Directory { get; }

    /// <summary>May be changed at any time. Its directory is not used.</summary>
    public StorageSettings Limits { get; set; }

    public long StoredBytes => retention?.Bytes ?? 0;

    /// <summary>Whether the service was left disarmed. Setting it to what it is already writes nothing.</summary>
    public bool Disarmed
    {
        get => File.Exists(Path.Combine(Directory, DisarmedFile));
        set
        {
            if (value == Disarmed)
                return;
            if (value)
                Disk.WriteSynced(Path.Combine(Directory, DisarmedFile), []);
            else
                File.Delete(Path.Combine(Directory, DisarmedFile));
            Disk.SyncFolder(Directory);
        }
    }

    /// <summary>Takes the directory, and finds where the sequence had got to. It reads no event, so it is quick.</summary>
    /// <exception cref="StorageInUseException">Another store has it.</exception>
    public void Open()
    {
        if (directoryLock is not null && System.IO.Directory.Exists(Directory))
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

    /// <summary>Saves a new event. When this returns, the event is whole on the disk.</summary>
    /// <returns>The record as saved. It is renumbered if its number was reserved while the directory could not be read.</returns>
    public EventRecord Save(EventRecord record, IReadOnlyList<EventFile> pictures)
    {
        // A folder in the way means that another disk has been mounted here since the directory was opened.
        if (Path.Exists(EventLayout.Folder(Directory, record.Sequence)))
            Dispose();
        Retention kept = Prepare();
        if (record.Sequence <= lastOnDisk)
            record = record with { Sequence = ReserveSequence() };

        EventFile[] files = [.. pictures, EventFolder.FileOf(record)];
        long size = EventFolder.Block + EventFolder.SizeOf(files);
        kept.MakeRoom(Limits, size);

        // Made first, so that the sync after the sequence file covers its name too.
        System.IO.Directory.CreateDirectory(EventLayout.EventsFolder(Directory));
        Disk.Replace(Path.Combine(Directory, SequenceFile), Encoding.ASCII.GetBytes($"{record.Sequence}\n"));
        EventFolder.Create(EventLayout.Folder(Directory, record.Sequence), files);
        kept.Add(record.Sequence, size);
        lastOnDisk = record.Sequence;
        return record;
    }

    /// <summary>Adds pictures to a saved event, and then replaces its record.</summary>
    /// <returns>False if the event has been removed meanwhile.</returns>
    public bool Update(EventRecord record, IReadOnlyList<EventFile> pictures)
    {
        Retention kept = Prepare();
        string folder = EventLayout.Folder(Directory, record.Sequence);
        if (!File.Exists(Path.Combine(folder, EventLayout.Record)))
            return false;
        if (pictures.Count > 0)
            kept.MakeRoom(Limits, EventFolder.SizeOf(pictures), spared: record.Sequence);
        foreach (EventFile file in pictures.Append(EventFolder.FileOf(record)))
            Disk.Replace(Path.Combine(folder, file.Name), file.Bytes.Span);
        kept.Resize(record.Sequence, EventFolder.SizeOf(folder));
        return true;
    }

    /// <summary>Applies the limits, and throws if an event could not be saved now.</summary>
    /// <param name="proveByWriting">Also write a small file: after a failure, only that shows that the disk works again.</param>
    public void Tidy(bool proveByWriting = false)
    {
        Prepare().MakeRoom(Limits, needed: 0);
        if (!proveByWriting)
            return;
        string probe = Path.Combine(Directory, SequenceFile + EventLayout.Unfinished);
        try
        {
            Disk.WriteSynced(probe, new byte[EventFolder.Block]);
        }
        finally
        {
            File.Delete(probe);
        }
    }

    public void Dispose()
    {
        directoryLock?.Dispose();
        (directoryLock, retention) = (null, null);
    }

    private Retention Prepare()
    {
        Open();
        Disk.RequireWritable(Directory);
        return retention ??= Recover();
    }

    // Records that cannot be read are not known to be qmod's, so they are neither counted nor ever removed.
    private Retention Recover()
    {
        if (System.IO.Directory.Exists(EventLayout.EventsFolder(Directory)))
            EventFolder.RemoveUnfinished(EventLayout.EventsFolder(Directory));
        List<(long, DateTimeOffset, long)> found = [];
        foreach ((EventRecord record, string folder) in EventReader.ReadAll(Directory))
        {
            if (record.End is null)
                CloseInterrupted(record, folder);
            found.Add((EventLayout.SequenceOf(Path.GetFileName(folder))!.Value, record.Time, EventFolder.SizeOf(folder)));
        }

        Retention recovered = new(Directory, clock, freeBytes);
        recovered.Adopt(found);
        return recovered;
    }

    private static void CloseInterrupted(EventRecord record, string folder)
    {
        (long frame, double seconds) = record.LaterMasks is [.., { } last] ? (last.Frame, last.Seconds) : (record.Frame, 0);
        try
        {
            EventEnd end = new(record.Time.AddSeconds(seconds), frame, seconds, EndReason.Interrupted);
            EventFolder.RemoveUnfinishedFiles(folder);
            Disk.Replace(Path.Combine(folder, EventLayout.Record), EventFolder.FileOf(record with { End = end }).Bytes.Span);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // On a full disk, recovery must get as far as making room. The next start tries again.
        }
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
