using System.Globalization;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Reads /proc, /sys and /etc under a root. Any of their files may be missing or unreadable on a given board.</summary>
internal sealed class SystemFiles(string root)
{
    public string? Read(string path)
    {
        try
        {
            return File.ReadAllText(Path.Combine(root, path)).Trim('\0', '\n', ' ');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public long? ReadNumber(string path) =>
        long.TryParse(Read(path), CultureInfo.InvariantCulture, out long number) ? number : null;

    public string[] Lines(string path) => Read(path)?.Split('\n') ?? [];

    /// <summary>What follows <paramref name="prefix"/> on the first line that starts with it.</summary>
    public string? Field(string path, string prefix) =>
        Lines(path).FirstOrDefault(line => line.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..].Trim(' ', '"');

    public string[] List(string folder, string pattern)
    {
        try
        {
            return [.. Directory.EnumerateFileSystemEntries(Path.Combine(root, folder), pattern).Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
