using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>The text that a bug report from a board needs. It holds no secret and no picture.</summary>
internal static class Bundle
{
    public const string Heading = "qmod report, format 1";

    private const int LogLines = 200;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <param name="checks">What the doctor has printed.</param>
    public static string Write(SystemFiles system, string checks, Examined[] cameras)
    {
        (IReadOnlyList<string> Lines, IReadOnlyList<string> Secrets)[] settings =
            [.. cameras.Select(each => ReadSettings(each.Camera.File))];
        Scrubber scrubber = new([.. settings.SelectMany(each => each.Secrets)]);
        string Title(string part, Examined each) => cameras.Length > 1 ? $"{part} of {each.Camera.Name}" : part;

        // The user's commands write to the same journal, and may say anything there.
        string[] units = [.. cameras.Select(each => $"UNIT={each.Camera.Unit}.service")];
        string log = Run("journalctl", ["--no-pager", "--no-hostname", "--quiet", $"--lines={LogLines}",
            .. units.Select(unit => $"_SYSTEMD_{unit}"), "_COMM=qmod", "+", .. units]);
        (string Title, string Text)[] parts =
        [
            ("Versions", string.Join('\n', Versions(system))),
            ("Checks", scrubber.Clean(checks)),
            .. cameras.Select(each => (Title("Status", each), scrubber.Clean(Describe(each.Status)))),
            ("Bench", (cameras.All(each => each.IsStopped) ? "" : "The service may be running beside it.\n") + Bench()),
            .. cameras.Zip(settings, (each, shown) => (Title("Configuration", each), string.Join('\n', shown.Lines))),
            ("Log", log.Length > 0 ? scrubber.Clean(log) : "No lines. Only root and the group adm can read the service's."),
        ];
        return $"{Heading}\n" + string.Concat(parts.Select(part =>
            $"\n== {part.Title} ==\n{string.Join('\n', part.Text.TrimEnd().Split('\n').Select(Text.OneLine))}\n"));
    }

    private static string Describe(ServiceStatus? status) =>
        status is null ? "The service gave none." : StatusText.Format(status, withGraph: false);

    private static (IReadOnlyList<string> Lines, IReadOnlyList<string> Secrets) ReadSettings(string? file)
    {
        try
        {
            return file is not null && new PublicSettings(file) is var settings
                ? (settings.Lines, settings.Secrets)
                : (["There is no file, so the defaults apply."], []);
        }
        catch (ConfigurationException)
        {
            return (["Left out, as a file that cannot be parsed cannot be cleared of secrets."], []);
        }
    }

    private static IEnumerable<string> Versions(SystemFiles system)
    {
        yield return $"qmod {Capture("--version")}".TrimEnd();
        if (system.Lines("etc/nv_tegra_release") is [string jetpack, ..])
            yield return $"Jetson Linux: {jetpack}";
        if (system.Lines("etc/rpi-issue") is [string image, ..])
            yield return image;
        (string, string)[] programs =
        [
            ("ffmpeg", "-version"), ("rpicam-vid", "--version"), ("libcamera-vid", "--version"), ("gst-launch-1.0", "--version"),
            ("systemctl", "--version"),
        ];
        foreach ((string program, string option) in programs)
            yield return $"{program}: {Run(program, option).Split('\n')[0]}";
    }

    private static string Bench() => Capture("bench", "--frames", "60");

    private static string Capture(params string[] arguments)
    {
        using StringWriter text = new();
        CommandLine.Run(arguments, text, text);
        return text.ToString();
    }

    private static string Run(string program, params string[] arguments) => ProgramPath.Find(program) is null
        ? $"{program} is not installed"
        : ChildProcess.Ask(new ChildCommand(program, arguments, ""), program, Patience, CancellationToken.None);
}
