using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Storage;

/// <summary>What a path leads to, whatever links, mounts or spelling it goes through.</summary>
public readonly partial record struct FileIdentity(ulong Device, ulong Inode, FileType Type)
{
    private const int WorkingFolder = -100, EmptyPath = 0x1000, TypeAndInode = 0x101, Owners = 0x18, TypeBits = 0xF000;

    /// <returns>Null if there is nothing there, or it cannot be reached.</returns>
    public static FileIdentity? Of(string path) => Look(WorkingFolder, path, 0);

    public static FileIdentity? Of(SafeFileHandle file) => Look((int)file.DangerousGetHandle(), "", EmptyPath);

    /// <summary>Paths that lead nowhere yet are the same if they would be once they are made. Two nulls are the same.</summary>
    public static bool AreSame(string? first, string? second) =>
        first == second || (first is not null && second is not null && Anchor(first, 0) == Anchor(second, 0));

    /// <summary>Gives a file the owner and the group of another.</summary>
    /// <returns>False if this user may not.</returns>
    public static bool TryCopyOwner(string model, SafeFileHandle file) =>
        Statx(WorkingFolder, model, 0, Owners, out Status status) == 0 && ChangeOwner(file, status.User, status.Group) == 0;

    /// <summary>The nearest thing that exists, and the rest of the way from it.</summary>
    private static (FileIdentity?, string) Anchor(string path, int links)
    {
        const int MostLinks = 40;
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Of(path) is { } found)
            return (found, "");
        if (Path.GetDirectoryName(path) is not { } parent)
            return (null, path);
        if (links < MostLinks && new FileInfo(path).LinkTarget is { } target)
            return Anchor(Path.Combine(parent, target), links + 1);
        (FileIdentity? start, string rest) = Anchor(parent, links);
        return (start, $"{rest}/{Path.GetFileName(path)}");
    }

    private static FileIdentity? Look(int folder, string path, int flags) =>
        Statx(folder, path, flags, TypeAndInode, out Status status) == 0
            ? new FileIdentity(status.Device, status.Inode, (FileType)(status.Mode & TypeBits))
            : null;

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, int wanted, out Status status);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(SafeFileHandle file, uint user, uint group);

    // Unlike struct stat, struct statx is laid out alike on every processor.
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(20)]
        public uint User;

        [FieldOffset(24)]
        public uint Group;

        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Inode;

        [FieldOffset(136)]
        public ulong Device;
    }
}

public enum FileType
{
    Pipe = 0x1000,
    CharacterDevice = 0x2000,
    Folder = 0x4000,
    Regular = 0x8000,
    Socket = 0xC000,
}
