using System.CommandLine;
using Qmod.Service;

namespace Qmod.Edge.Commands;

internal static class StatusCommand
{
    private const string Home = "\e[H", ClearScreen = "\e[2J", ClearRestOfLine = "\e[K", ClearBelow = "\e[J";
    private static readonly ControlRequest Request = new(ControlAction.Status);

    public static Command Create()
    {
        Option<bool> watch = new("--watch")
        {
            Description = "Keep it up to date until Ctrl+C, with a graph of the evidence that something moves.",
        };
        Option<bool> json = CommonOptions.Json();
        Command command = new("status", "Show what the running service is doing.") { watch, json };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            ControlClient client = locator.Client(parsed);
            TextWriter output = parsed.InvocationConfiguration.Output;
            bool asJson = parsed.GetValue(json), watching = parsed.GetValue(watch);
            string Format(ServiceStatus status) =>
                asJson
                    ? status.ToJson()
                    : StatusText.Format(status, withGraph: watching);
            if (watching)
                Watch(client, Format, output, onScreen: !asJson && !Console.IsOutputRedirected);
            else
                output.WriteLine(Format(client.Send(Request)));
        });
        return command.WithExamples("qmod status", "qmod status --watch", "qmod status --json | jq .frames_per_second");
    }

    private static void Watch(ControlClient client, Func<ServiceStatus, string> format, TextWriter output, bool onScreen)
    {
        using StopSignals stop = new();
        string text = format(client.Send(Request));
        output.Write(onScreen ? ClearScreen : "");
        while (true)
        {
            output.WriteLine(onScreen ? $"{Home}{text.Replace("\n", $"{ClearRestOfLine}\n")}{ClearBelow}" : text);
            if (stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(0.5)) || StandardOutput.IsClosed)
                return;
            try
            {
                text = format(client.Send(Request));
            }
            catch (ControlException exception) when (onScreen)
            {
                // Someone who is watching wants to see the service come back.
                text = exception.Message;
            }
        }
    }
}
