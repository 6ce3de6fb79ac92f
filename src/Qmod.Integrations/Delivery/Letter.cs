using System.Text.Json.Serialization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Each kind has room of its own in an <see cref="Outbox"/>, so that none pushes out another.</summary>
[JsonConverter(typeof(SnakeCaseEnumConverter<LetterKind>))]
internal enum LetterKind
{
    Event,
    Visit,
    Fault,
    Video,

    /// <summary>Never sent: it recalls a fault whose end is still to be told.</summary>
    StandingFault,
}

/// <summary>One thing that an integration is to be told. docs/integrations.md gives its form on disk.</summary>
/// <param name="Time">When it happened, in local time.</param>
/// <param name="Text">A notification's JSON, the words of an alert, or a video's path.</param>
internal sealed record Letter(LetterKind Kind, DateTimeOffset Time, string Text)
{
    public const int CurrentVersion = 1;

    [JsonRequired]
    public int Version { get; init; } = CurrentVersion;

    /// <summary>The same at each try, so that a receiver can tell a repeat.</summary>
    [JsonRequired]
    public string Id { get; init; } = Guid.NewGuid().ToString("N");

    public long? Visit { get; init; }

    /// <summary>As <see cref="Classes.Gravity"/>.</summary>
    public int Gravity { get; init; }

    public Fault? Fault { get; init; }

    public bool IsEnd { get; init; }

    /// <summary>A JPEG, or empty. The outbox may take it away to make room.</summary>
    [JsonIgnore]
    public ReadOnlyMemory<byte> Picture { get; set; }

    /// <summary>An ID that is the same when a start tells the visit again.</summary>
    /// <param name="news">Tells the letters of one visit apart.</param>
    public static string IdOf(VisitRecord visit, int news) => $"{visit.Start.UtcTicks:x16}{visit.Visit:x14}{news:x2}";

    /// <summary>A notice as the webhook and MQTT send it.</summary>
    public static Letter Of(string device, Notice notice, VisitLinks? links = null)
    {
        LetterKind kind =
            notice switch { VisitNotice => LetterKind.Visit, FaultNotice => LetterKind.Fault, _ => LetterKind.Event };
        Letter letter = new(kind, notice.Time, "") { Gravity = Classes.Gravity((notice as VisitNotice)?.Record.Classes ?? []) };
        if (notice is VisitNotice(not VisitStage.Change and var stage, var record, _))
            letter = letter with { Id = IdOf(record, (int)stage) };
        Notification news = Notification.Of(device, notice);
        string? link = (news.Visit?.Visit ?? news.Event?.Visit) is { } visit ? links?.To(visit) : null;
        return letter with { Text = (news with { Id = letter.Id, Link = link }).ToJson() };
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Letter))]
internal sealed partial class LetterJson : JsonSerializerContext;
