using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Qmod.Storage;

namespace Qmod.Service;

[JsonConverter(typeof(SnakeCaseEnumConverter<ControlAction>))]
public enum ControlAction
{
    Status,
    Arm,
    Disarm,
    Snapshot,
    TestOutput,
    OutputsOff,
    ArmIn,
    DisarmFor,

    /// <summary>A snapshot with the objects' masks alone.</summary>
    LivePicture,
    Reload,

    /// <summary>The camera's plain frames, each with a reply of its own, until the client hangs up.</summary>
    Frames,
}

public sealed record ControlRequest(ControlAction Action, string? Output = null, double Seconds = 0)
{
    public const double LongestTestSeconds = 60;
}

/// <summary>A snapshot's RGB bytes follow its reply.</summary>
internal sealed record ControlReply(ServiceStatus? Status = null, string? Error = null, int Width = 0, int Height = 0)
{
    public FrameHeader? Frame { get; init; }
}

/// <summary>The control socket carries one request and one reply for each connection, each a line of JSON.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(ControlRequest))]
[JsonSerializable(typeof(ControlReply))]
[JsonSerializable(typeof(DrivenLine[]))]
internal sealed partial class ControlJson : JsonSerializerContext
{
    public static void WriteLine<T>(Stream stream, T message, JsonTypeInfo<T> type) =>
        stream.Write([.. JsonSerializer.SerializeToUtf8Bytes(message, type), (byte)'\n']);

    /// <exception cref="JsonException">The line is cut short, too long, or no such message.</exception>
    public static T ReadLine<T>(Stream stream, JsonTypeInfo<T> type, int longest)
    {
        List<byte> line = [];
        for (int next; (next = stream.ReadByte()) != '\n'; line.Add((byte)next))
        {
            if (next < 0 || line.Count == longest)
                throw new JsonException("The message is cut short or too long.");
        }

        return JsonSerializer.Deserialize(line.ToArray(), type) ?? throw new JsonException("The message is empty.");
    }
}
