using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Web;

namespace Qmod.Edge.Commands;

internal sealed class WebCommand
{
    private const int ShortestPassword = 8, UsualPort = 8765;

    private readonly Option<string?> listen = new("--listen")
    {
        Description = "The IP address to listen on. Default: 127.0.0.1. Any but loopback needs --password-file.",
        HelpName = "ADDRESS",
    };

    private readonly Option<int?> port = new("--port")
    {
        Description = $"Default: {UsualPort}. With 0, any free port is taken.",
        HelpName = "N",
    };

    private readonly Option<string?> passwordFile = new("--password-file")
    {
        Description = $"A file whose first line is the password, of at least {ShortestPassword} characters.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> hosts = new("--host")
    {
        Description = "A further name under which browsers reach the device. It can be repeated.",
        HelpName = "NAME",
    };

    public static Command Create()
    {
        WebCommand self = new();
        Command command = new("web", "Serve a page with the live picture, the events and the zones, until Ctrl+C.")
        {
            self.listen, self.port, self.passwordFile, self.hosts,
        };
        ServiceLocator locator = new(command);
        command.SetAction(parsed => self.Run(parsed, locator));
        return command.WithExamples("sudo qmod web", "sudo qmod web --listen 0.0.0.0 --password-file /etc/qmod/web-password");
    }

    private static string ReadPassword(string path)
    {
        string password = ConfigurationText.Read(path).Split('\n')[0];
        if (password.AsSpan().ContainsAny(ConfigurationText.Undecodable, '\0'))
            throw new UsageException($"The password in {path} is not UTF-8. Save the file as UTF-8.");
        return password.Length >= ShortestPassword
            ? password
            : throw new UsageException($"The first line of {path} must be a password of at least {ShortestPassword} characters.");
    }

    /// <summary>With only a socket named, the running service knows its file best.</summary>
    private static string? FileOf(ControlClient service) =>
        service.IsServiceRunning && service.Send(new ControlRequest(ControlAction.Status)).Configuration is ['/', ..] file
            ? file
            : null;

    private static WebServer Start(IPEndPoint address, Site site)
    {
        try
        {
            return new WebServer(address, site.Answer);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new CommandFailedException(
                $"Cannot listen on {address}: {error.GetBaseException().Message}. Give another --port or --listen.", error);
        }
    }

    private static IEnumerable<string> Directions(IPAddress address, int port, string? token)
    {
        string host = address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : $"{address}";
        if (!IPAddress.IsLoopback(address))
        {
            bool isAny = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
            host = isAny ? $"{Environment.MachineName}.local" : host;
            yield return $"Open this, and give the password:\n\n    http://{host}:{port}/";
            yield return "The connection is not encrypted, so use it only on a network that you trust.";
            yield break;
        }

        string user = Environment.GetEnvironmentVariable("SUDO_USER") ?? Environment.UserName;
        string device = Environment.GetEnvironmentVariable("SSH_CONNECTION")?.Split(' ') is [_, _, string own, string sshPort]
            ? $"{(sshPort == "22" ? "" : $"-p {sshPort} ")}{user}@{own}"
            : $"{user}@{Environment.MachineName}.local";
        yield return $"On your own computer, run:\n\n    ssh -N -L {port}:{host}:{port} {device}";
        yield return $"Then open:\n\n    http://{(address.Equals(IPAddress.IPv6Loopback) ? "localhost" : "127.0.0.1")}:{port}/"
            + (token is null ? "" : $"?token={token}");
    }

    private int Run(ParseResult parsed, ServiceLocator locator)
    {
        string named = parsed.GetValue(listen) ?? "localhost";
        IPAddress? address = IPAddress.Loopback;
        if (named != "localhost" && (!IPAddress.TryParse(named, out address) || !named.AsSpan().ContainsAny('.', ':')))
            throw new UsageException("--listen takes an IP address, such as 0.0.0.0 for every network.");
        if (parsed.GetValue(port) is < 0 or > IPEndPoint.MaxPort)
            throw new UsageException($"--port must be from 0 to {IPEndPoint.MaxPort}.");
        string? password = parsed.GetValue(passwordFile) is { } path ? ReadPassword(path) : null;
        if (password is null && !IPAddress.IsLoopback(address))
            throw new UsageException($"Others can reach {address}, so give --password-file, or leave out --listen.");

        ControlClient service = locator.Client(parsed);
        Device device = new(service, locator.NamedFile(parsed) ?? FileOf(service) ?? locator.File(parsed))
        {
            InForce = () => locator.InForce(parsed),
        };
        string[] ownNames = password is null ? [] : [Environment.MachineName, $"{Environment.MachineName}.local"];
        Gatekeeper gatekeeper = new(password, [.. ownNames, .. parsed.GetValue(hosts) ?? []], TimeProvider.System);
        using StopSignals stop = new(alsoHangUp: true);
        using WebServer server = Start(new IPEndPoint(address, parsed.GetValue(port) ?? UsualPort), new Site(device, gatekeeper));
        TextWriter output = parsed.InvocationConfiguration.Output;
        output.WriteLine(string.Join("\n\n", [.. Directions(address, server.Port, gatekeeper.Token), "Ctrl+C stops it."]));
        output.Flush();
        stop.Token.WaitHandle.WaitOne();
        return CommandLine.Done;
    }
}
