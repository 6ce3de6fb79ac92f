using System.CommandLine;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>The options by which a command finds the running services and their configurations.</summary>
/// <remarks>What is about one camera is about the main one, unless another is picked.</remarks>
internal sealed class ServiceLocator
{
    private readonly CameraChoice choice;
    private readonly Option<string?> socket = new("--socket")
    {
        Description = "The service's control socket. Default: service.socket, or else /run/qmod/qmod.sock.",
        HelpName = "PATH",
    };

    public ServiceLocator(Command command)
    {
        choice = new CameraChoice(command);
        command.Options.Add(socket);
    }

    /// <summary>The one that is picked, or else all of the board's.</summary>
    /// <param name="despiteNamedFile">Go on even if the file that the user named is unusable.</param>
    public IReadOnlyList<BoardCamera> Cameras(ParseResult parsed, bool despiteNamedFile = false)
    {
        IReadOnlyList<BoardCamera> cameras = choice.Read(parsed, parsed.GetValue(socket));

        // A mistyped name must not lead to the main camera's socket.
        if (!despiteNamedFile && choice.NamesFile(parsed) && parsed.GetValue(socket) is null)
            _ = cameras[0].Configuration;
        return cameras;
    }

    public bool NamesSocket(ParseResult parsed) => parsed.GetValue(socket) is not null;

    public ServiceConfiguration Configuration(ParseResult parsed) => StateDirectory.LoadForCamera(NamedFile(parsed));

    /// <inheritdoc cref="BoardCamera.Configuration"/>
    public ServiceConfiguration InForce(ParseResult parsed) => Cameras(parsed, despiteNamedFile: true)[0].Configuration;

    /// <summary>The file that <see cref="Configuration"/> reads, whether or not it is usable; null if there is none.</summary>
    public string? File(ParseResult parsed) => Cameras(parsed, despiteNamedFile: true)[0].File;

    public string? NamedFile(ParseResult parsed) => Cameras(parsed, despiteNamedFile: true)[0].NamedFile;

    /// <inheritdoc cref="Cameras" path="/param"/>
    public ControlClient Client(ParseResult parsed, bool despiteNamedFile = false) =>
        Cameras(parsed, despiteNamedFile)[0].Service;
}
