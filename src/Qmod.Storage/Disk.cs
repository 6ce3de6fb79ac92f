using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Storage;

/// <summary>File operations that survive a power cut, and the folder calls that .NET lacks.</summary>
public static partial class Disk
{
    private const int ReadOnly = 0, CloseOnExec = 0x80000, Writable = 2, NoSuchFile = 2;
    private const int Exclusive = 2, NonBlocking = 4, Unlocked = 8, WouldBlock = 11;

    /// <summary>Writes a new file, and waits until its bytes are on the disk.</summary>
    /// <param name="mode">Null for the usual permissions.</param>
    public static void WriteSynced(string path, ReadOnlySpan<byte> bytes, UnixFileMode? mode = null)
    {
        // Deleting first means that a link left in the file's place is never followed.
        File.Delete(path);
        using FileStream file = new(path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
            BufferSize = 0,
            UnixCreateMode = mode,
        });
        file.Write(bytes);
        file.Flush(flushToDisk: true);
    }

    /// <summary>Write, sync, rename: at every moment the path holds the old bytes or the new ones.</summary>
    public static void Replace(string path, ReadOnlySpan<byte> bytes, UnixFileMode? mode = null)
    {
        string unfinished = path + EventLayout.Unfinished;
        try
        {
            WriteSynced(unfinished, bytes, mode);
            File.Move(unfinished, path, overwrite: true);
        }
        catch (IOException) when (File.Exists(unfinished))
        {
            File.Delete(unfinished);
            throw;
        }

        SyncFolder(Path.GetDirectoryName(path)!);
    }

    /// <summary>The copy is whole once it has been synced, which the next <see cref="TryAppend"/> does.</summary>
    internal static void Copy(string source, string destination)
    {
        File.Delete(destination);
        File.Copy(source, destination);
    }

    /// <summary>Adds all of the bytes or none, and waits until they are on the disk.</summary>
    /// <returns>False if the file has been removed, or replaced with a link.</returns>
    public static bool TryAppend(string path, ReadOnlySpan<byte> bytes)
    {
        if (new FileInfo(path) is not { Exists: true, LinkTarget: null })
            return false;
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        long length = RandomAccess.GetLength(file);
        try
        {
            RandomAccess.Write(file, bytes, length);
        }
        catch (IOException)
        {
            RandomAccess.SetLength(file, length);
            throw;
        }

        RandomAccess.FlushToDisk(file);
        return true;
    }

    /// <summary>Reads a file's start in half the system calls that .NET makes, for those who read thousands.</summary>
    /// <returns>The part of the buffer that it has filled, which is empty if there is no such file.</returns>
    public static Span<byte> ReadStart(string path, Span<byte> buffer)
    {
        int descriptor = Open(path, ReadOnly | CloseOnExec);
        if (descriptor < 0)
            return Marshal.GetLastPInvokeError() == NoSuchFile ? [] : throw CannotOpen(path);
        using SafeFileHandle file = new(descriptor, ownsHandle: true);
        return buffer[..RandomAccess.Read(file, buffer, 0)];
    }

    /// <returns>False if the file is still there.</returns>
    public static bool TryDelete(string path)
    {
        try
        {
            File.Delete(path);
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return !File.Exists(path);
        }
    }

    /// <summary>A new name is safe only once its folder has been synced.</summary>
    public static void SyncFolder(string path)
    {
        using SafeFileHandle folder = OpenFolder(path);
        RandomAccess.FlushToDisk(folder);
    }

    /// <summary>Locks the folder itself, which writes nothing, works on a read-only disk and ends with the process.</summary>
    /// <returns>Null if another process holds it.</returns>
    public static SafeFileHandle? TryLockFolder(string path)
    {
        SafeFileHandle folder = OpenFolder(path);
        if (Lock(folder, Exclusive | NonBlocking) == 0 || Marshal.GetLastPInvokeError() != WouldBlock)
            return folder;
        folder.Dispose();
        return null;
    }

    /// <summary>Closing alone is not enough: a program that is being started shares the lock until it runs.</summary>
    public static void UnlockFolder(SafeFileHandle folder)
    {
        _ = Lock(folder, Unlocked);
        folder.Dispose();
    }

    public static void RequireWritable(string path)
    {
        if (Access(path, Writable) != 0)
            throw new IOException($"{Marshal.GetLastPInvokeErrorMessage()}.");
    }

    public static long FreeBytes(string path) => new DriveInfo(path).AvailableFreeSpace;

    /// <summary>How many more files may be made, leaving the system a hundredth of all, up to a thousand.</summary>
    public static long FreeInodes(string path) => DescribeDisk(path, out DiskStatus disk) == 0 && disk.Inodes > 0
        ? disk.AvailableInodes - Math.Min(disk.Inodes / 100, 1000)
        : long.MaxValue;

    private static SafeFileHandle OpenFolder(string path) => Open(path, ReadOnly | CloseOnExec) is >= 0 and int descriptor
        ? new SafeFileHandle(descriptor, ownsHandle: true)
        : throw CannotOpen(path);

    private static IOException CannotOpen(string path) => new($"Cannot open {path}: {Marshal.GetLastPInvokeErrorMessage()}.");

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "access", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int Lock(SafeFileHandle file, int operation);

    [LibraryImport("libc", EntryPoint = "statvfs", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int DescribeDisk(string path, out DiskStatus status);

    // struct statvfs on 64-bit processors. A file system with no fixed number of inodes gives zero.
    [StructLayout(LayoutKind.Explicit, Size = 112)]
    private struct DiskStatus
    {
        [FieldOffset(40)]
        public long Inodes;

        [FieldOffset(56)]
        public long AvailableInodes;
    }
}
