using System.Net;
using System.Text.Json.Nodes;

namespace Qmod.Integrations;

/// <summary>How far a request got.</summary>
internal enum Reach
{
    /// <summary>There was no connection, so nothing has arrived.</summary>
    None,

    /// <summary>The server said no, or hung up.</summary>
    Refused,

    /// <summary>It may have arrived.</summary>
    Unanswered,
}

/// <param name="Patience">How long the server has to answer.</param>
internal readonly record struct Attempt(TimeSpan Patience, CancellationToken Cancellation);

/// <summary>Why a request was not delivered.</summary>
/// <param name="Problem">The cause and the remedy, with no secret in it.</param>
internal sealed record Refusal(string Problem, Reach Reach)
{
    public HttpStatusCode? Status { get; init; }

    /// <summary>The time that the server has asked to be left alone.</summary>
    public TimeSpan? Wait { get; init; }

    /// <summary>The answer, if it was a small JSON object. It may echo a secret.</summary>
    public JsonObject? Answer { get; init; }

    /// <summary>The server objects to what was sent, and not to who sent it.</summary>
    public bool RejectsContent => Status is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge
        or HttpStatusCode.UnsupportedMediaType or HttpStatusCode.UnprocessableContent;

    /// <summary>A server that refuses a large body may hang up before its answer is read.</summary>
    public bool BlamesContent => RejectsContent || Status is null;

    public T? Field<T>(params string[] path) => Answer.Field<T>(path);
}

internal static class JsonAnswer
{
    /// <returns>The default, unless the answer has such a value there.</returns>
    public static T? Field<T>(this JsonObject? answer, params string[] path) =>
        path.Aggregate((JsonNode?)answer, (node, name) => (node as JsonObject)?[name]) is JsonValue value
        && value.TryGetValue(out T? found) ? found : default;
}
