namespace Qmod.Imaging;

public static class LinkedFile
{
    /// <summary>The file that a path leads to. A pipe or a device has no length. It opens nothing, so it never waits.</summary>
    /// <returns>Null if there is none within reach. Opening it fails too, and says why.</returns>
    public static FileInfo? At(string path)
    {
        try
        {
            FileInfo file = new(path);
            return (file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is FileInfo { Exists: true } target ? target : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
