using Qmod.Capture;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands.Inspection;

internal static class CameraChecks
{
    private const string Topic = "camera", CheckTheSource = "Check camera.source in the configuration.";

    /// <summary>A sensor's edges, and rounding, take less than the rest of this.</summary>
    private const double WholeSensor = 0.95;

    public static IEnumerable<Finding> Describe(IReadOnlyList<VideoNode> nodes)
    {
        foreach (VideoNode node in nodes.Where(node => node.Kind == NodeKind.Camera))
        {
            yield return Finding.Ok(Topic, $"{node.Path}: {node.Name} ({node.Driver})") with
            {
                Details =
                [
                    .. node.Links.Select(link => $"also {link}"), .. ModeLines(node.Modes),
                    .. Headed("for [camera.controls]:", node.Controls.Select(control => $"{control}")),
                ],
            };
        }

        // A Pi has some twenty nodes, and one camera or one missing permission must not be reported for each.
        foreach (VideoNode node in nodes.DistinctBy(node => node.Kind))
        {
            if (node.Kind is NodeKind.PiCsi or NodeKind.JetsonCsi)
                yield return Finding.Ok(Topic, $"a CSI camera ({node.Driver}): source = \"{CameraSurvey.ChooseSource([node])}\"");
            if (node.Kind is NodeKind.UnreadableCamera or NodeKind.Unknown)
                yield return Finding.FromError(Topic, node.Problem ?? node.Path, CheckTheSource, Severity.Warning);
        }
    }

    /// <param name="mayOpen">The service is known to be stopped, so a trial takes the camera from no one.</param>
    public static IEnumerable<Finding> CheckSource(
        CameraSettings settings, IReadOnlyList<VideoNode> nodes, ServiceStatus? status, bool mayOpen)
    {
        double? share = status?.SensorShare;
        if (mayOpen)
            yield return TryOneFrame(settings, out share);
        if (status is { State: ServiceState.Watching, Width: int width, Height: int height, FramesPerSecond: double rate })
        {
            yield return Finding.Ok(Topic, $"the service is watching {status.Camera}: {width}x{height} at {rate:0.0} fps") with
            {
                Details = status.CameraMode is { } mode ? [mode] : [],
            };
        }

        if (share < WholeSensor)
        {
            yield return Finding.Warning(Topic, $"only {share * 100:0}% of the sensor is in view",
                "For all of it, remove camera.view, camera.height and any high camera.fps; then check the zones.");
        }

        if (ListArguments(settings, nodes) is [_, ..] arguments)
        {
            yield return Finding.Ok(Topic, "camera.arguments can set these") with
            {
                Details = [.. arguments.Chunk(5).Select(some => string.Join(' ', some))],
            };
        }

        VideoNode[] cameras = [.. nodes.Where(node => node.Kind == NodeKind.Camera)];
        VideoNode? numbered = settings.Source == "auto"
            ? cameras.FirstOrDefault()
            : cameras.FirstOrDefault(node => node.Path == settings.Source);
        if (cameras.Length > 1 && numbered?.Links is [string link, ..])
        {
            yield return Finding.Warning(Topic, $"there are {cameras.Length} cameras, and they can swap numbers at boot",
                $"Set camera.source = \"{link}\"");
        }
    }

    // Formats with the same sizes share their lines, or a capture card's list would fill several screens.
    internal static IEnumerable<string> ModeLines(IReadOnlyList<CameraMode> modes) => modes
        .GroupBy(mode => mode.Format)
        .GroupBy(format => string.Join(' ', Sizes(format)), format => format.Key.ToString().ToLowerInvariant())
        .SelectMany(alike => alike.Key.Split(' ').Chunk(4)
            .Select(sizes => $"  {string.Join("  ", sizes)}")
            .Prepend($"{string.Join(", ", alike)}:"));

    private static IEnumerable<string> Sizes(IEnumerable<CameraMode> modes) => modes
        .GroupBy(mode => (mode.Width, mode.Height), mode => mode.FramesPerSecond)
        .OrderBy(size => size.Key)
        .Select(size => $"{size.Key.Width}x{size.Key.Height}" + (size.Max() > 0 ? $"@{size.Max():0.#}" : ""));

    private static IEnumerable<string> Headed(string heading, IEnumerable<string> lines) =>
        lines.Any() ? lines.Select(line => $"  {line}").Prepend(heading) : [];

    /// <summary>Empty unless the source is a ribbon-cable camera whose software is installed.</summary>
    private static IReadOnlyList<string> ListArguments(CameraSettings settings, IReadOnlyList<VideoNode> nodes)
    {
        try
        {
            string source = settings.Source == "auto" ? CameraSurvey.ChooseSource(nodes) : settings.Source;
            return CsiCamera.StackFor(source, new CsiPrograms())?.ListOptions(settings.StartTimeout, CancellationToken.None)
                ?? [];
        }
        catch (CaptureException)
        {
            return [];
        }
    }

    private static Finding TryOneFrame(CameraSettings settings, out double? sensorShare)
    {
        sensorShare = null;
        try
        {
            using Camera camera = Camera.Open(settings);
            camera.TryRead(out FrameView _, out _, CancellationToken.None);
            sensorShare = camera.SensorShare;
            return Finding.Ok(Topic, $"{camera.Name} is the source, and gives frames: {camera.Mode}");
        }
        catch (CaptureException error)
        {
            return Finding.FromError(Topic, error.Message, CheckTheSource);
        }
    }
}
