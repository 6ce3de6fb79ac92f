namespace Qmod.Storage;

/// <summary>Tells what must not be opened as a file: a named pipe or a device can keep its reader waiting for ever.</summary>
public static class SpecialFiles
{
    /// <returns>Such as "a pipe". Null for an ordinary file, and if there is nothing there.</returns>
    public static string? KindOf(string path) => FileIdentity.Of(path)?.Type switch
    {
        null or FileType.Regular => null,
        FileType.Folder => "a folder",
        FileType.Pipe => "a pipe",
        FileType.Socket => "a socket",
        _ => "a device",
    };

    /// <returns><paramref name="path"/>, if it is an ordinary file or there is nothing there.</returns>
    public static string Refuse(string path) =>
        KindOf(path) is { } kind ? throw new IOException($"{path}: is {kind}. Put an ordinary file in its place.") : path;

    /// <summary>Whether it is <c>/dev/null</c> or a shell's unnamed pipe, which ends with its writer.</summary>
    public static bool IsHandedOver(string path) => path == "/dev/null" || (FileIdentity.Of(path)?.Type == FileType.Pipe
        && File.ResolveLinkTarget(path, returnFinalTarget: true)?.Name.StartsWith("pipe:[", StringComparison.Ordinal) == true);
}
