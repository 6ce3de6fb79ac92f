using Microsoft.Win32.SafeHandles;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Files that are held open, and a folder of links to them that is laid out like the remote.</summary>
/// <remarks>So rclone reads whole files while the store replaces or removes them, and nothing is written to the card.</remarks>
internal sealed class CopyBatch : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly List<SafeFileHandle> handles = [];
    private readonly List<(DueFile File, FileStamp Stamp)> files = [];

    public string Folder { get; } = Path.Combine(FolderInMemory(), $"qmod-copy-{Guid.NewGuid():N}");

    /// <summary>As they were when they were opened.</summary>
    public IReadOnlyList<(DueFile File, FileStamp Stamp)> Files => files;

    public void Add(DueFile file)
    {
        if (file.Substitute is var (bytes, stamp))
        {
            File.WriteAllBytes(PlaceOf(file), bytes.Span);
            files.Add((file, stamp));
        }
        else if (TryOpen(file.Path) is { } handle)
        {
            handles.Add(handle);
            File.CreateSymbolicLink(PlaceOf(file), $"/proc/{Environment.ProcessId}/fd/{handle.DangerousGetHandle()}");
            files.Add((file, new FileStamp(RandomAccess.GetLength(handle), File.GetLastWriteTimeUtc(handle).Ticks)));
        }
    }

    public void Dispose()
    {
        try
        {
            if (Directory.Exists(Folder))
                Directory.Delete(Folder, recursive: true);
        }
        finally
        {
            handles.ForEach(handle => handle.Dispose());
        }
    }

    /// <returns>Null if it has just been removed to make room.</returns>
    private static SafeFileHandle? TryOpen(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private string PlaceOf(DueFile file)
    {
        string path = Path.Combine(Directory.CreateDirectory(Folder, OwnerOnly).FullName, file.RemotePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private static string FolderInMemory() =>
        new[] { Environment.GetEnvironmentVariable("RUNTIME_DIRECTORY"), "/dev/shm" }.FirstOrDefault(Directory.Exists)
        ?? Path.GetTempPath();
}
