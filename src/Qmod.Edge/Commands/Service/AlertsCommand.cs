using System.CommandLine;
using Qmod.Imaging;
using Qmod.Integrations;
using Qmod.Scenes;
using Qmod.Service;

namespace Qmod.Edge.Commands;

internal static class AlertsCommand
{
    public static Command Create()
    {
        Command test = new("test", "Send a real alert with a picture through ntfy, Telegram, the webhook and MQTT.");
        ServiceLocator locator = new(test);
        test.SetAction(parsed =>
            Test(locator.Configuration(parsed), locator.Client(parsed), parsed.InvocationConfiguration.Output));
        Command alerts = new("alerts", "Try the ways in which you are told.") { test.WithExamples("sudo qmod alerts test") };
        return alerts.WithExamples("sudo qmod alerts test");
    }

    private static int Test(ServiceConfiguration configuration, ControlClient service, TextWriter output)
    {
        IListenerSettings[] ways = [.. configuration.Listeners.Where(listener => listener is ITestable)];
        if (ways.Length == 0)
            throw new UsageException("No alert is configured. Add [ntfy], [telegram], [webhook] or [mqtt] to the configuration.");
        (byte[] picture, int refusals) = (TakePicture(service, output), 0);
        foreach (IListenerSettings way in ways)
        {
            ITestable target = (ITestable)way;
            string? problem = target.SendTest(picture, DateTimeOffset.UtcNow.In(configuration.TimeZone));
            string outcome = problem is null ? "sent." : $"FAILED: {problem}";
            output.WriteLine(Text.OneLine($"{way.Name} at {target.Destination}: {outcome}"));
            refusals += problem is null ? 0 : 1;
        }

        return refusals == 0 ? CommandLine.Done : CommandLine.Failed;
    }

    private static byte[] TakePicture(ControlClient service, TextWriter output)
    {
        using MemoryStream jpeg = new();
        try
        {
            Jpeg.Write(jpeg, service.TakeSnapshot(ControlAction.LivePicture).View);
        }
        catch (ControlException)
        {
            output.WriteLine("The service gives no picture, so a drawn one is sent.");
            Jpeg.Write(jpeg, new SceneRenderer(new Scene { Width = 640, Height = 360 }).Render(0));
        }

        return jpeg.ToArray();
    }
}
