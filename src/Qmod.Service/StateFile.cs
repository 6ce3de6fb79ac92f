using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Qmod.Service;

/// <summary>The service's own files, which stay in one folder wherever the events go.</summary>
public static class StateFile
{
    /// <summary>Each file that is named with <c>--config</c> has state of its own, so no service disturbs another.</summary>
    public static string For(string stateDirectory, string name, string? namedConfiguration)
    {
        string mark = string.IsNullOrEmpty(namedConfiguration) ? "" : $"-{Text.Hash(Path.GetFullPath(namedConfiguration))}";
        return Path.Combine(stateDirectory, Path.GetFileNameWithoutExtension(name) + mark + Path.GetExtension(name));
    }

    /// <returns>Null if it is missing, damaged or too large.</returns>
    public static T? ReadJson<T>(string path, JsonTypeInfo<T> type, int mostBytes)
        where T : class
    {
        try
        {
            return new FileInfo(path) is { Exists: true, Length: > 0 and long length } && length <= mostBytes
                ? JsonSerializer.Deserialize(File.ReadAllBytes(path), type)
                : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
