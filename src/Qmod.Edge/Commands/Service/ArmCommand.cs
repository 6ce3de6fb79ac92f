using System.CommandLine;
using Qmod.Service;

namespace Qmod.Edge.Commands;

internal static class ArmCommand
{
    public static Command Create(bool arm)
    {
        Command command = arm
            ? new Command("arm", "Let the running service raise events and switch detection outputs.")
            : new Command("disarm", "Switch detection outputs off, and raise no motion events until armed again.");
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            bool armed = locator.Client(parsed).Send(new ControlRequest(arm ? ControlAction.Arm : ControlAction.Disarm)).Armed;
            parsed.InvocationConfiguration.Output.WriteLine(armed ? "Armed." : "Disarmed.");
        });
        return command.WithExamples($"qmod {command.Name}", "qmod disarm && sleep 600 && qmod arm");
    }
}
