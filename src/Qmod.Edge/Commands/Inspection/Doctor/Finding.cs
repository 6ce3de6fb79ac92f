namespace Qmod.Edge.Commands.Inspection;

internal enum Severity
{
    Ok,
    Warning,
    Problem,
}

/// <summary>One line of <c>qmod doctor</c>. Anything that is not well can only be made together with its remedy.</summary>
internal sealed record Finding
{
    private Finding(string topic, Severity severity, string message, string? remedy) =>
        (Topic, Severity, Message, Remedy) = (topic, severity, message, remedy);

    public string Topic { get; }

    public Severity Severity { get; }

    public string Message { get; }

    public string? Remedy { get; }

    public IReadOnlyList<string> Details { get; init; } = [];

    public static Finding Ok(string topic, string message) => new(topic, Severity.Ok, message, null);

    public static Finding Warning(string topic, string message, string remedy) => new(topic, Severity.Warning, message, remedy);

    public static Finding Problem(string topic, string message, string remedy) => new(topic, Severity.Problem, message, remedy);

    /// <summary>Parts one of qmod's own error messages, which end in their remedy after a full stop or a semicolon.</summary>
    public static Finding FromError(string topic, string error, string otherwise, Severity severity = Severity.Problem)
    {
        int cut = Math.Max(error.LastIndexOf("; ", StringComparison.Ordinal), error.LastIndexOf(". ", StringComparison.Ordinal));
        return cut < 0 || cut + 2 == error.Length
            ? new(topic, severity, error.TrimEnd('.'), otherwise)
            : new(topic, severity, error[..cut], char.ToUpperInvariant(error[cut + 2]) + error[(cut + 3)..]);
    }
}
