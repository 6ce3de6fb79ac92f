using System.Text.Json;
using System.Text.Json.Serialization;

namespace Qmod.Storage;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(EventRecord))]
[JsonSerializable(typeof(VisitRecord))]
[JsonSerializable(typeof(CopyMark))]
internal sealed partial class EventJson : JsonSerializerContext;

/// <summary>Spells an enumeration's members in JSON as keys are spelt: <c>camera_lost</c>.</summary>
public sealed class SnakeCaseEnumConverter<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
