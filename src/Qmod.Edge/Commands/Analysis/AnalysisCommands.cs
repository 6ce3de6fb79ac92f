using System.CommandLine;

namespace Qmod.Edge.Commands;

internal static class AnalysisCommands
{
    public static IEnumerable<Command> Create() =>
    [
        DemoCommand.Create(), RecordCommand.Create(), DetectCommand.Create(), EvalCommand.Create(), CalibrateCommand.Create(),
        BenchCommand.Create(), GenerateCommand.Create(),
    ];
}
