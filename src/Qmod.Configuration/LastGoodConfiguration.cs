using System.Text.Json;
using System.Text.Json.Serialization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>A folder with a copy of the configuration that the service last took up, and of its mask.</summary>
/// <param name="mode">The folder's, as the copy holds passwords.</param>
public sealed class LastGoodConfiguration(string folder, UnixFileMode mode)
{
    private const int CurrentVersion = 1, LargestRecord = 8 * ConfigurationText.MaximumBytes;

    public bool Exists => File.Exists(RecordFile);

    private string RecordFile => Path.Combine(folder, "configuration.json");

    /// <returns>Null if there is none, or if this release cannot use it.</returns>
    public ServiceConfiguration? Load()
    {
        try
        {
            return Read() switch
            {
                null => null,
                { File: null } => new ServiceConfiguration(),
                var record => ConfigurationLoader.ParseAgain(
                    record.Text, record.File, path => path == record.Mask ? CopyOf(path) : path),
            };
        }
        catch (ConfigurationException)
        {
            return null;
        }
    }

    internal LastGoodRecord? Read() =>
        StateFile.ReadJson(RecordFile, LastGoodJson.Default.LastGoodRecord, LargestRecord) is { Version: CurrentVersion } record
            ? record
            : null;

    /// <summary>Writes only what differs, so that neither a start nor a reload wears the card.</summary>
    internal void Keep(string? file, string text, string? mask)
    {
        Directory.CreateDirectory(folder, mode);
        if (mask is not null)
            Update(CopyOf(mask), File.ReadAllBytes(mask));
        LastGoodRecord record = new(CurrentVersion, file is null ? null : Path.GetFullPath(file), text, mask);
        Update(RecordFile, [.. JsonSerializer.SerializeToUtf8Bytes(record, LastGoodJson.Default.LastGoodRecord), (byte)'\n']);
    }

    private static void Update(string path, byte[] bytes)
    {
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
            Disk.Replace(path, bytes);
    }

    private string CopyOf(string mask) => Path.Combine(folder, $"mask{Path.GetExtension(mask)}");
}

/// <param name="File">Null for the default settings.</param>
/// <param name="Mask">The path of the mask that the text names.</param>
internal sealed record LastGoodRecord(int Version, string? File, string Text, string? Mask);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(LastGoodRecord))]
internal sealed partial class LastGoodJson : JsonSerializerContext;
