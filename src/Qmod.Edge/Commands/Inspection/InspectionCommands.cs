using System.CommandLine;

namespace Qmod.Edge.Commands;

internal static class InspectionCommands
{
    public static IEnumerable<Command> Create() => [];
}
