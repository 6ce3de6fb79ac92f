using System.Text;

namespace Qmod.Storage;

/// <summary>A picture to keep with an event, under one of the names in <see cref="EventLayout"/>.</summary>
public sealed record EventFile(string Name, ReadOnlyMemory<byte> Bytes);

/// <summary>Writes and removes one event's folder so that a reader sees a whole event or none.</summary>
internal static class EventFolder
{
    public const long Block = 4096;

    public static EventFile FileOf(EventRecord record) => new(EventLayout.Record, Encoding.UTF8.GetBytes(record.ToJson() + "\n"));

    /// <summary>The room that files take, in whole blocks as a disk stores them.</summary>
    public static long SizeOf(IEnumerable<EventFile> files) => files.Sum(file => InBlocks(file.Bytes.Length));

    /// <summary>The same for a folder's files, with the folder itself.</summary>
    public static long SizeOf(FileInfo[] files) => Block + files.Sum(file => InBlocks(file.Length));

    public static FileInfo[] OwnFiles(string folder) => [.. new DirectoryInfo(folder).EnumerateFiles().Where(IsOwn)];

    public static void Create(string folder, IEnumerable<EventFile> files)
    {
        string unfinished = folder + EventLayout.Unfinished;
        try
        {
            Directory.CreateDirectory(unfinished);
            foreach (EventFile file in files)
                Disk.WriteSynced(Path.Combine(unfinished, file.Name), file.Bytes.Span);
            Disk.SyncFolder(unfinished);
            Directory.Move(unfinished, folder);
        }
        catch (IOException) when (Directory.Exists(unfinished))
        {
            RemoveOwnFiles(unfinished);
            throw;
        }

        Disk.SyncFolder(Path.GetDirectoryName(folder)!);
    }

    /// <summary>Removes an event. Anything else that someone has put in its folder stays where it is.</summary>
    /// <returns>False if it is marked to keep.</returns>
    public static bool Remove(string folder)
    {
        DirectoryInfo info = new(folder);
        if (!info.Exists || info.LinkTarget is not null)
            return true;
        if (VisitMark.Keep.IsIn(folder))
            return false;
        if (!info.EnumerateFileSystemInfos().All(IsOwn))
        {
            File.Delete(Path.Combine(folder, EventLayout.Record));
            RemoveOwnFiles(folder);
            return true;
        }

        // A mark can still be set until the folder has lost its name.
        string unfinished = folder + EventLayout.Unfinished;
        Directory.Move(folder, unfinished);
        bool isKept = VisitMark.Keep.IsIn(unfinished);
        if (isKept)
            Directory.Move(unfinished, folder);
        else
            RemoveOwnFiles(unfinished);
        return !isKept;
    }

    /// <summary>Clears away the folders that a crash left half written or half removed.</summary>
    public static void RemoveUnfinished(string eventsFolder)
    {
        foreach (DirectoryInfo folder in new DirectoryInfo(eventsFolder).GetDirectories($"*{EventLayout.Unfinished}"))
        {
            if (folder.LinkTarget is not null || EventLayout.SequenceOf(folder.Name[..^EventLayout.Unfinished.Length]) is null)
                continue;
            try
            {
                RemoveOwnFiles(folder.FullName);
            }
            catch (UnauthorizedAccessException)
            {
                // Another user's folder, which was copied in, must not stop all saving.
            }
        }
    }

    public static void RemoveUnfinishedFiles(string folder)
    {
        foreach (string file in Directory.GetFiles(folder, $"*{EventLayout.Unfinished}"))
            File.Delete(file);
    }

    private static void RemoveOwnFiles(string folder)
    {
        foreach (FileInfo file in OwnFiles(folder))
            file.Delete();
        if (!Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }

    private static bool IsOwn(FileSystemInfo entry) =>
        entry is FileInfo { LinkTarget: null } && EventLayout.IsOwnFile(entry.Name);

    private static long InBlocks(long bytes) => (bytes + Block - 1) / Block * Block;
}
