namespace Qmod.Edge.Configuration;

/// <param name="Line">From 1; 0 when the problem is with the file as a whole.</param>
internal sealed record ConfigurationProblem(string File, int Line, string Message)
{
    public override string ToString() => Text.OneLine(Line > 0 ? $"{File}:{Line}: {Message}" : $"{File}: {Message}");
}

/// <summary>The configuration cannot be used: exit status 2. The message is the first problem.</summary>
internal sealed class ConfigurationException(IReadOnlyList<ConfigurationProblem> problems)
    : Exception(problems[0] + (problems.Count > 1 ? $" ('qmod config check' lists {problems.Count - 1} more.)" : ""))
{
    public ConfigurationException(string file, int line, string message)
        : this([new ConfigurationProblem(file, line, message)])
    {
    }

    public IReadOnlyList<ConfigurationProblem> Problems { get; } = problems;
}
