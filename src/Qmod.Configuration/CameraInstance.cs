using System.Text.RegularExpressions;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>A further camera of a board, which qmod@NAME runs. All that is its own follows from its file's path.</summary>
/// <param name="Root">Of the system that the file is in, without a slash at its end.</param>
internal sealed partial record CameraInstance(string Root, string Name)
{
    public const string Folder = "/etc/qmod/cameras";

    public static string NameRule =>
        $"A camera's name is up to 24 ASCII letters, digits, - and _, and not \"{ServiceConfiguration.MainCamera}\".";

    /// <summary>The name must serve as it is in a unit's name, an address and a topic.</summary>
    public bool IsWellNamed =>
        PlainName().IsMatch(Name) && !Name.Equals(ServiceConfiguration.MainCamera, StringComparison.OrdinalIgnoreCase);

    public string Unit => $"qmod@{Name}";

    public string Store => $"{Root}/var/lib/qmod/cameras/{Name}";

    public string Socket => $"{Root}/run/qmod/qmod-{Name}.sock";

    /// <summary>Holds what the cameras have in common.</summary>
    public string SharedFolder => $"{Root}/etc/qmod";

    /// <returns>Null for a file that lies elsewhere.</returns>
    public static CameraInstance? Of(string? file) =>
        !string.IsNullOrEmpty(file) && OwnFile().Match(Path.GetFullPath(file)) is { Success: true } match
            ? new CameraInstance(match.Groups[1].Value, match.Groups[2].Value)
            : null;

    /// <summary>A path that other cameras' files may give too, made its own: qmod.prom becomes qmod-NAME.prom.</summary>
    public string Own(string path) =>
        Path.GetFileNameWithoutExtension(path) is var stem && $"-{stem}".EndsWith($"-{Name}", StringComparison.Ordinal)
            ? path
            : Path.Combine(Path.GetDirectoryName(path) ?? "", $"{stem}-{Name}{Path.GetExtension(path)}");

    [GeneratedRegex($@"\A(.*){Folder}/([^/]*)\.toml\z")]
    private static partial Regex OwnFile();

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9_-]{0,23}\z")]
    private static partial Regex PlainName();
}
