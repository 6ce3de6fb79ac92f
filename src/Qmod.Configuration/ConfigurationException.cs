using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>The configuration cannot be used: exit status 2. The message is the first problem.</summary>
public sealed class ConfigurationException(IReadOnlyList<ConfigurationProblem> problems)
    : ExplainedException(problems[0] + (problems.Count > 1 ? $" ('qmod config check' lists {problems.Count - 1} more.)" : ""))
{
    public ConfigurationException(string file, int line, string message)
        : this([new ConfigurationProblem(file, line, message)])
    {
    }

    public IReadOnlyList<ConfigurationProblem> Problems { get; } = problems;
}
