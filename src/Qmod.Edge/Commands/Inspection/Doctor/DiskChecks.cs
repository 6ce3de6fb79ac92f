using System.Runtime.InteropServices;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static partial class DiskChecks
{
    private const string Topic = "disk";

    public static IEnumerable<Finding> Run(StorageSettings storage)
    {
        yield return storage.SaveEvents ? Check(storage) : Finding.Ok(Topic, "events are not saved");
    }

    public static string NearestExisting(string path) =>
        Path.Exists(path) || Path.GetDirectoryName(path) is not { Length: > 0 } parent ? path : NearestExisting(parent);

    private static Finding Check(StorageSettings storage)
    {
        const int Writable = 2, ReadOnlyFileSystem = 30;
        string directory = storage.Directory, existing = NearestExisting(Path.GetFullPath(directory));
        if (!Directory.Exists(existing))
            return Finding.Problem(Topic, $"{existing} is a file", "Set storage.directory to a folder.");
        if (CheckAccess(existing, Writable) != 0 && Marshal.GetLastPInvokeError() == ReadOnlyFileSystem)
        {
            return Finding.Problem(
                Topic, $"{directory} is on a read-only disk",
                "Mount it read-write or move storage.directory. If dmesg shows card errors, replace the card.");
        }

        try
        {
            DriveInfo disk = new(existing);
            string free = $"{directory} has {disk.AvailableFreeSpace / 1e6:0} MB free";
            if (disk.AvailableFreeSpace < storage.MinimumFreeBytes)
            {
                return Finding.Problem(Topic, $"{free}, below its floor of {storage.MinimumFreeBytes / 1e6:0} MB",
                    "Free some space, or lower storage.min_free_megabytes.");
            }

            if (Disk.FreeInodes(existing) <= 0)
                return Finding.Problem(Topic, $"{free}, but has run out of inodes", "Remove files that you do not need.");
            return disk.DriveFormat is "tmpfs" or "ramfs"
                ? Finding.Warning(Topic, $"{free}, but is in memory, so a reboot loses the events",
                    "Set storage.directory to a folder on a disk.")
                : Finding.Ok(Topic, free);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Finding.Warning(Topic, $"{directory} cannot be measured: {error.Message}", "Run qmod doctor with sudo.");
        }
    }

    [LibraryImport("libc", EntryPoint = "access", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CheckAccess(string path, int mode);
}
