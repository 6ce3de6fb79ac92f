using Microsoft.Win32.SafeHandles;
using Qmod.Storage;

namespace Qmod.Configuration;

public static class ConfigurationWriter
{
    /// <summary>Replaces a file's bytes. It keeps its owner and permissions, and a link to it stays a link.</summary>
    /// <exception cref="UnauthorizedAccessException">This user may not write it.</exception>
    /// <exception cref="IOException">The disk is full or read-only.</exception>
    public static void Write(string path, byte[] bytes)
    {
        path = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);
        using SafeFileHandle file =
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        if (TryRename(path, bytes))
            return;

        // Room is claimed first, as blank lines, so that a full disk leaves the old settings whole.
        long length = RandomAccess.GetLength(file);
        RandomAccess.Write(file, Enumerable.Repeat((byte)'\n', (int)Math.Max(0, bytes.Length - length)).ToArray(), length);
        RandomAccess.Write(file, bytes, 0);
        RandomAccess.SetLength(file, bytes.Length);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>The way that survives a power cut. It needs the right to write in the folder, and to name the owner.</summary>
    private static bool TryRename(string path, byte[] bytes)
    {
        string unfinished = path + EventLayout.Unfinished;
        try
        {
            File.Delete(unfinished);
            FileStreamOptions secret = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = 0 };
            using (FileStream copy = new(unfinished, secret))
            {
                if (!FileIdentity.TryCopyOwner(path, copy.SafeFileHandle))
                    return false;
                File.SetUnixFileMode(copy.SafeFileHandle, File.GetUnixFileMode(path));
                copy.Write(bytes);
                copy.Flush(flushToDisk: true);
            }

            File.Move(unfinished, path, overwrite: true);
            Disk.SyncFolder(Path.GetDirectoryName(path)!);
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
        finally
        {
            if (File.Exists(unfinished))
                File.Delete(unfinished);
        }
    }
}
