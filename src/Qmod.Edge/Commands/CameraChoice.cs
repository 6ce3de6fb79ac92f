using System.CommandLine;
using Qmod.Configuration;

namespace Qmod.Edge.Commands;

/// <summary>The options that pick one of the board's cameras.</summary>
internal sealed class CameraChoice
{
    private readonly Option<string?> config = CommonOptions.Config();
    private readonly Option<string?> camera = new("--camera")
    {
        Description = "On a board with several: main, or the NAME of /etc/qmod/cameras/NAME.toml.",
        HelpName = "NAME",
    };

    public CameraChoice(Command command)
    {
        command.Options.Add(camera);
        command.Options.Add(config);
    }

    public bool NamesCamera(ParseResult parsed) => parsed.GetValue(camera) is not null;

    public bool NamesFile(ParseResult parsed) => parsed.GetValue(config) is not null;

    /// <summary>The one that is picked, or else all, with the main one first.</summary>
    /// <param name="socket">One that the user has named.</param>
    public IReadOnlyList<BoardCamera> Read(ParseResult parsed, string? socket = null)
    {
        string? name = parsed.GetValue(camera), file = parsed.GetValue(config);
        if ((file ?? socket) is not null)
        {
            return name is null
                ? [new BoardCamera(file, socket)]
                : throw new UsageException($"Use --camera or {(file is null ? "--socket" : "--config")}, not both.");
        }

        IReadOnlyList<BoardCamera> all = Board.Local.Cameras();
        return name is null ? all : [all.FirstOrDefault(each => each.Name == name) ?? throw new UsageException(
            $"No camera is named '{name}'. Choose from: {string.Join(", ", all.Select(each => each.Name))}.")];
    }
}
