using System.Net;
using System.Text.Json.Serialization;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>A request that is refused, with words for the page to show.</summary>
internal sealed class WebProblem(HttpStatusCode status, string message) : ExplainedException(message)
{
    public HttpStatusCode Status { get; } = status;
}

internal sealed record ErrorReply(string Error, bool NeedsPassword = false);

internal sealed record SignInRequest(string Password);

/// <param name="Seconds">For how long to disarm; 0 for good.</param>
internal sealed record ArmRequest(bool Armed, double Seconds = 0);

/// <param name="Seconds">Null while it is open.</param>
internal sealed record EventSummary(
    long Sequence, DateTimeOffset Time, EventKind Kind, string? Input, string What, IReadOnlyList<string> Zones,
    double? Seconds, EventFiles Files);

internal sealed record EventPage(IReadOnlyList<EventSummary> Events, bool HasMore);

/// <param name="Revision">Of the file that they were read from.</param>
internal sealed record AreaSet(Areas Areas, string Revision);

/// <param name="Paste">The TOML for the user to put in the file, if it could not be saved.</param>
internal sealed record SaveReply(string Message, string? Paste = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(ErrorReply))]
[JsonSerializable(typeof(SignInRequest))]
[JsonSerializable(typeof(ArmRequest))]
[JsonSerializable(typeof(EventPage))]
[JsonSerializable(typeof(AreaSet))]
[JsonSerializable(typeof(SaveReply))]
internal sealed partial class WebJson : JsonSerializerContext;
