using System.CommandLine;

namespace Qmod.Edge.Commands;

internal static class ServiceCommands
{
    public static IEnumerable<Command> Create() => [];
}
