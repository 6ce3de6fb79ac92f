using System.CommandLine;
using Qmod.Configuration;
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
        Command command = new("status", "Show what each camera's service is doing.") { watch, json };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            IReadOnlyList<BoardCamera> cameras = locator.Cameras(parsed);
            (TextWriter output, bool asJson) = (parsed.InvocationConfiguration.Output, parsed.GetValue(json));
            bool watching = parsed.GetValue(watch);
            CameraAnswer[] answers = [];
            string Ask() => cameras is [var only]
                ? Format(only.Service.Send(Request), asJson, watching)
                : Format(answers = CameraAnswer.Collect(cameras, Request), asJson, watching);
            if (watching)
                Watch(Ask, output, onScreen: !asJson && !Console.IsOutputRedirected);
            else if (Ask() is [_, ..] text)
                output.WriteLine(text);
            return answers.Length > 0 ? CameraAnswer.Conclude(answers, parsed.InvocationConfiguration.Error) : CommandLine.Done;
        });
        return command.WithExamples(
            "qmod status", "qmod status --watch --camera garden", "qmod status --json | jq .frames_per_second");
    }

    private static string Format(ServiceStatus status, bool asJson, bool watching) =>
        asJson ? status.ToJson() : StatusText.Format(status, withGraph: watching);

    private static string Format(CameraAnswer[] answers, bool asJson, bool watching) => asJson
        ? string.Join('\n', answers.Select(answer => answer.Status?.ToJson()).OfType<string>())
        : string.Join("\n\n", answers.Select(answer => StatusText.Format(answer, isBrief: watching)));

    private static void Watch(Func<string> ask, TextWriter output, bool onScreen)
    {
        using StopSignals stop = new();
        string text = ask();
        output.Write(onScreen ? ClearScreen : "");
        while (true)
        {
            if (text.Length > 0)
                output.WriteLine(onScreen ? $"{Home}{text.Replace("\n", $"{ClearRestOfLine}\n")}{ClearBelow}" : text);
            if (stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(0.5)) || StandardOutput.IsClosed)
                return;
            try
            {
                text = ask();
            }
            catch (ControlException exception) when (onScreen)
            {
                // Someone who is watching wants to see the service come back.
                text = exception.Message;
            }
        }
    }
}
