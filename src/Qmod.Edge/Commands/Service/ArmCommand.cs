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
            ? new Command("arm", "Let every camera raise events and switch detection outputs.")
            : new Command("disarm", "Switch every camera's detection outputs off, and raise no motion events until armed.");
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
            return Send(request, locator.Cameras(parsed), parsed.InvocationConfiguration);
        });
        return command.WithExamples(
            $"qmod {command.Name}", arm ? "qmod arm --in 30s" : "qmod disarm --for 10m", $"qmod {command.Name} --camera garden");
    }

    private static int Send(ControlRequest request, IReadOnlyList<BoardCamera> cameras, InvocationConfiguration console)
    {
        string Outcome(ServiceStatus status) =>
            (!status.Armed ? "Disarmed" : request.Action == ControlAction.ArmIn ? "Armed already" : "Armed")
            + $"{StatusText.Until(status)}.";
        if (cameras is [var only])
        {
            console.Output.WriteLine(Outcome(only.Service.Send(request)));
            return CommandLine.Done;
        }

        CameraAnswer[] answers = CameraAnswer.Collect(cameras, request);
        foreach (CameraAnswer answer in answers.Where(answer => answer.Problem is null))
            console.Output.WriteLine($"{answer.Name}: {(answer.Status is { } status ? Outcome(status) : "Switched off.")}");
        return CameraAnswer.Conclude(answers, console.Error);
    }

    private static double SecondsOf(string option, string text) =>
        Duration.Parse(text) is > 0 and <= ArmTimer.LongestSeconds and double seconds
            ? seconds
            : throw new UsageException($"{option} takes a time with its unit, {Durations}, of at most a year.");
}
