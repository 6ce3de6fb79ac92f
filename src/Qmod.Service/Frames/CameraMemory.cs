using System.Text.Json;
using System.Text.Json.Serialization;
using Qmod.Capture;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Keeps what is known of cameras in a file, which is written only when something new is learnt.</summary>
/// <param name="warn">Told when the file cannot be read or written.</param>
/// <param name="otherFiles">They are only read, and overrule <paramref name="file"/>.</param>
public sealed class CameraMemory(string file, Action<string> warn, params string[] otherFiles) : ICameraMemory
{
    private const int CurrentVersion = 1, LargestFile = 1 << 20;

    private readonly Lock gate = new();
    private readonly Lazy<Dictionary<string, string>> own = new(() => Read(file, warn));
    private readonly Lazy<Dictionary<string, string>[]> others = new(() => [.. otherFiles.Select(path => Read(path, _ => { }))]);
    private bool isUnsaved;

    public string? Recall(string subject)
    {
        lock (gate)
            return others.Value.Append(own.Value).FirstOrDefault(known => known.ContainsKey(subject))?[subject];
    }

    public string Learn(string subject, string value)
    {
        lock (gate)
        {
            if ((Recall(subject) is null && own.Value.TryAdd(subject, value)) || isUnsaved)
                Write();
            return Recall(subject) ?? value;
        }
    }

    private static Dictionary<string, string> Read(string path, Action<string> warn)
    {
        if (!Path.Exists(path))
            return [];
        if (StateFile.ReadJson(path, CameraJson.Default.CameraRecord, LargestFile) is { Version: CurrentVersion } record)
            return record.Known.Where(entry => entry.Value is not null).ToDictionary();
        warn($"{path} cannot be read, so the camera that is found now is taken for the right one.");
        return [];
    }

    private void Write()
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            CameraRecord record = new(CurrentVersion, own.Value);
            Disk.Replace(file, [.. JsonSerializer.SerializeToUtf8Bytes(record, CameraJson.Default.CameraRecord), (byte)'\n']);
            isUnsaved = false;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (!isUnsaved)
                warn($"After a restart, another camera could be taken for this one. {exception.Message}");
            isUnsaved = true;
        }
    }
}

internal sealed record CameraRecord(int Version, Dictionary<string, string> Known);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(CameraRecord))]
internal sealed partial class CameraJson : JsonSerializerContext;
