using System.Net;
using System.Text.Json.Serialization;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>A request that is refused, with words for the page to show.</summary>
internal sealed class WebProblem(HttpStatusCode status, string message) : ExplainedException(message)
{
    public HttpStatusCode Status { get; } = status;
}

internal sealed record ErrorReply(string Error, bool NeedsPassword = false);

internal sealed record SignInRequest(string Password);

/// <param name="Wanted">True for a new token, and false for none.</param>
internal sealed record LookTokenRequest(bool Wanted);

/// <param name="IsLasting">Whether it outlasts a restart.</param>
internal sealed record LookTokenReply(string? Token, bool IsLasting);

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(ErrorReply))]
[JsonSerializable(typeof(SignInRequest))]
[JsonSerializable(typeof(LookTokenRequest))]
[JsonSerializable(typeof(LookTokenReply))]
[JsonSerializable(typeof(ArmRequest))]
[JsonSerializable(typeof(CameraState[]))]
[JsonSerializable(typeof(VisitPage))]
[JsonSerializable(typeof(VisitDetails))]
[JsonSerializable(typeof(MarkRequest))]
[JsonSerializable(typeof(RemedyReport))]
[JsonSerializable(typeof(SaveRequest))]
[JsonSerializable(typeof(SaveReply))]
[JsonSerializable(typeof(StoredKeys))]
[JsonSerializable(typeof(WebSettings))]
internal sealed partial class WebJson : JsonSerializerContext;
