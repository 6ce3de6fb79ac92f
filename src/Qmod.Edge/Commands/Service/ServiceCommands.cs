using System.CommandLine;

namespace Qmod.Edge.Commands;

internal static class ServiceCommands
{
    public static IEnumerable<Command> Create() =>
    [
        RunCommand.Create(),
        StatusCommand.Create(),
        SnapshotCommand.Create(),
        WebCommand.Create(),
        ArmCommand.Create(arm: true),
        ArmCommand.Create(arm: false),
        OutputsCommand.Create(),
        AlertsCommand.Create(),
        ConfigCommand.Create(),
    ];
}
