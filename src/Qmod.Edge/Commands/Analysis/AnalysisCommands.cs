using System.CommandLine;

namespace Qmod.Edge.Commands;

internal static class AnalysisCommands
{
    public static IEnumerable<Command> Create() => [DetectCommand.Create(), GenerateCommand.Create()];
}
