using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>The cameras that are set up on one board. Each is a service of its own.</summary>
/// <param name="root">Of the board's files; empty for this system's.</param>
public sealed class Board(string root)
{
    /// <summary>QMOD_ROOT lets a test stand a folder in for the system.</summary>
    public static Board Local { get; } = new(Environment.GetEnvironmentVariable("QMOD_ROOT") ?? "");

    public bool HasSeveralCameras => FurtherFiles(wellNamed: true).Length > 0;

    /// <summary>The settings of the page's unit, which is off while there are none.</summary>
    public string PageSettingsFile => $"{root}/etc/qmod/web.json";

    /// <summary>Files among the cameras' that no unit can run.</summary>
    public IEnumerable<ConfigurationProblem> MisnamedFiles =>
        FurtherFiles(wellNamed: false).Select(file => new ConfigurationProblem(file, 0, $"{CameraInstance.NameRule} Rename it."));

    /// <summary>The main one first, and the others by name.</summary>
    public IReadOnlyList<BoardCamera> Cameras() =>
    [
        .. FurtherFiles(wellNamed: true).Prepend(root.Length == 0 ? null : root + ConfigurationLoader.SearchPath[^1])
            .Select(file => new BoardCamera(file) { Root = root }),
    ];

    // A user who may not look in the folder cannot reach the main camera either, and is told so there.
    private string[] FurtherFiles(bool wellNamed) => Directory.Exists(root + CameraInstance.Folder)
        ? [.. Directory.EnumerateFiles(root + CameraInstance.Folder, "*.toml", new EnumerationOptions())
            .Where(file => CameraInstance.Of(file)?.IsWellNamed == wellNamed).Order(StringComparer.Ordinal)]
        : [];
}
