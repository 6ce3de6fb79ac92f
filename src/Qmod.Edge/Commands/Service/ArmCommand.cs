using System.CommandLine;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands;

internal static class ArmCommand
{
    private const string Durations = "such as 30s, 10m, 1h30m or 2d";

    public static Command Create(bool arm)
    {
        Command command = arm
            ? new Command("arm", "Let the running service raise events and switch detection outputs.")
            : new Command("disarm", "Switch detection outputs off, and raise no motion events until armed again.");
        Option<string?> timer = new(arm ? "--in" : "--for")
        {
            Description = $"{(arm ? "Wait this long first" : "Only for this long")}, {Durations}. The service keeps the time.",
            HelpName = "TIME",
        };
        command.Options.Add(timer);
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            ControlRequest request = parsed.GetValue(timer) is { } text
                ? new(arm ? ControlAction.ArmIn : ControlAction.DisarmFor, Seconds: SecondsOf(timer.Name, text))
                : new(arm ? ControlAction.Arm : ControlAction.Disarm);
            ServiceStatus status = locator.Client(parsed).Send(request);
            string state = !status.Armed ? "Disarmed" : request.Action == ControlAction.ArmIn ? "Armed already" : "Armed";
            parsed.InvocationConfiguration.Output.WriteLine($"{state}{StatusText.Until(status)}.");
        });
        return command.WithExamples($"qmod {command.Name}", arm ? "qmod arm --in 30s" : "qmod disarm --for 10m");
    }

    private static double SecondsOf(string option, string text) =>
        Duration.Parse(text) is > 0 and <= ArmTimer.LongestSeconds and double seconds
            ? seconds
            : throw new UsageException($"{option} takes a time with its unit, {Durations}, of at most a year.");
}
