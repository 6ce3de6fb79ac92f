using System.CommandLine;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>The options by which a command finds the running service and its configuration.</summary>
internal sealed class ServiceLocator
{
    private readonly Option<string?> config = CommonOptions.Config();
    private readonly Option<string?> socket = new("--socket")
    {
        Description = "The service's control socket. Default: service.socket, or else /run/qmod/qmod.sock.",
        HelpName = "PATH",
    };

    public ServiceLocator(Command command)
    {
        command.Options.Add(config);
        command.Options.Add(socket);
    }

    public ServiceConfiguration Configuration(ParseResult parsed) => StateDirectory.LoadForCamera(parsed.GetValue(config));

    /// <summary>What the service goes by, which is the last good one while the file is broken.</summary>
    public ServiceConfiguration InForce(ParseResult parsed) => StateDirectory.LoadOrRecover(parsed.GetValue(config));

    /// <summary>The file that <see cref="Configuration"/> reads, whether or not it is usable; null if there is none.</summary>
    public string? File(ParseResult parsed) =>
        parsed.GetValue(config) ?? ConfigurationLoader.Find(ConfigurationLoader.SearchPath);

    public string? NamedFile(ParseResult parsed) => parsed.GetValue(config);

    /// <param name="despiteNamedFile">Go on even if the file that the user named is unusable.</param>
    public ControlClient Client(ParseResult parsed, bool despiteNamedFile = false)
    {
        try
        {
            return new ControlClient(parsed.GetValue(socket) ?? InForce(parsed).Socket ?? ControlSocket.ForClient);
        }
        catch (ConfigurationException) when (despiteNamedFile || parsed.GetValue(config) is null)
        {
            // The service keeps running on its old configuration while the file is half edited.
            return new ControlClient(ControlSocket.ForClient);
        }
    }
}
