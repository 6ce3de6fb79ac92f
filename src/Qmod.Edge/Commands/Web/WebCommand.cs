using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Qmod.Configuration;
using Qmod.Edge.Commands.Inspection;
using Qmod.Service;
using Qmod.Web;

namespace Qmod.Edge.Commands;

internal sealed class WebCommand
{
    private const string KeysFile = "web-keys.json";

    private readonly Command command = new("web", "Serve a page with the live pictures, the visits and the zones, until Ctrl+C.");
    private readonly Option<string?> stored = new("--settings")
    {
        Description = "Serve as 'qmod web enable' has set up in this file, and remember who has signed in. The unit does so.",
        HelpName = "FILE",
    };

    private readonly WebOptions options;
    private readonly ServiceLocator locator;

    private WebCommand()
    {
        options = new WebOptions(
            command, "Default: 127.0.0.1. Any but loopback needs --password-file.", "With 0, any free port is taken.");
        command.Options.Add(stored);
        locator = new ServiceLocator(command);
        command.Subcommands.Add(WebUnitCommands.CreateEnable());
        command.Subcommands.Add(WebUnitCommands.CreateDisable());
        command.SetAction(Run);
    }

    public static Command Create() => new WebCommand().command.WithExamples(
        "sudo qmod web", "sudo qmod web enable", "sudo qmod web --listen 0.0.0.0 --password-file /etc/qmod/web-password");

    private static WebServer Start(WebSettings settings, Site site)
    {
        IPEndPoint address = new(IPAddress.Parse(settings.Listen), settings.Port);
        TlsLayer? tls = settings.Certificate is null ? null : new TlsLayer(settings.Certificate, settings.Key);
        try
        {
            return new WebServer(address, site.Answer, tls);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new CommandFailedException(
                $"Cannot listen on {address}: {error.GetBaseException().Message}. Give another --port or --listen.", error);
        }
    }

    private Func<IReadOnlyList<BoardCamera>> FindCameras(ParseResult parsed)
    {
        // With only a socket named, the running service knows its file best.
        if (locator.Cameras(parsed) is [{ NamedFile: null, Service: var service }] && locator.NamesSocket(parsed)
            && service.IsServiceRunning && service.Send(new ControlRequest(ControlAction.Status)).Configuration is ['/', ..] file)
        {
            return () => [new BoardCamera(file, service.Path)];
        }

        return () => locator.Cameras(parsed, despiteNamedFile: true);
    }

    private int Run(ParseResult parsed)
    {
        string? file = parsed.GetValue(stored);
        WebSettings settings = options.Read(parsed, file is null ? WebSettings.Default : WebSettings.Read(file));
        if (settings.Password is null && !IPAddress.IsLoopback(IPAddress.Parse(settings.Listen)))
            throw new UsageException($"Others can reach {settings.Listen}, so give --password-file, or leave out --listen.");

        string[] ownNames = settings.Password is null ? [] : [Environment.MachineName, $"{Environment.MachineName}.local"];
        KeyRing keys = new(file is null ? null : Path.Combine(StateDirectory.Own, KeysFile), settings.Password);
        Gatekeeper gatekeeper = new(settings.Password, [.. ownNames, .. settings.Hosts], keys, TimeProvider.System);
        Site site = new(FindCameras(parsed), gatekeeper, EventExport.WriteZip);
        using SystemdNotifier? systemd = SystemdNotifier.FromEnvironment();
        using StopSignals stop = new(alsoHangUp: true);
        using WebServer server = Start(settings, site);
        site.ReadAhead();
        systemd?.Ready();
        TextWriter output = parsed.InvocationConfiguration.Output;
        output.WriteLine(WebDirections.For(settings with { Port = server.Port }, gatekeeper.Token));
        if (systemd is null)
            output.WriteLine("\nCtrl+C stops it.");
        output.Flush();
        stop.Token.WaitHandle.WaitOne();
        return CommandLine.Done;
    }
}
