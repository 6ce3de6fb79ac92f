using System.CommandLine;
using Qmod.Edge.Commands.Inspection;

namespace Qmod.Edge.Commands;

internal static class InspectionCommands
{
    public static IEnumerable<Command> Create() => [DoctorCommand.Create(), VisitsCommand.Create(), EventsCommand.Create()];
}
