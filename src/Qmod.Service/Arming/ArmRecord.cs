using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Qmod.Service;

/// <summary>The arm state on disk. docs/arming.md gives the format.</summary>
/// <param name="Choice">Null when none stands.</param>
internal sealed record ArmRecord(int Version, ArmChoice? Choice)
{
    public const int CurrentVersion = 2;

    private const int LargestFile = 16 * 1024;

    /// <returns>Null if it is missing, damaged or of another version.</returns>
    public static ArmRecord? Read(string path) => ReadJson(path, ArmJson.Default.ArmRecord) is { Version: CurrentVersion } record
        && record.Choice?.Time.Year is null or (> 1900 and < 9000)
        && record.Choice?.Timer?.Seconds is null or (> 0 and <= ArmTimer.LongestSeconds)
            ? record
            : null;

    public static T? ReadJson<T>(string path, JsonTypeInfo<T> type)
        where T : class => StateFile.ReadJson(path, type, LargestFile);

    public byte[] ToBytes() => [.. JsonSerializer.SerializeToUtf8Bytes(this, ArmJson.Default.ArmRecord), (byte)'\n'];
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(ArmRecord))]
[JsonSerializable(typeof(ArmMigration.VersionOne))]
internal sealed partial class ArmJson : JsonSerializerContext;
