using Qmod.Capture;
using Qmod.Edge.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands.Inspection;

internal static class CameraChecks
{
    private const string Topic = "camera", SeeDocs = "Check camera.source in the configuration.";

    public static IEnumerable<Finding> Describe(IReadOnlyList<VideoNode> nodes)
    {
        foreach (VideoNode node in nodes.Where(node => node.Kind == NodeKind.Camera))
        {
            yield return Finding.Ok(Topic, $"{node.Path}: {node.Name} ({node.Driver})") with
            {
                Details = [.. node.Links.Select(link => $"also {link}"), .. ModeLines(node.Modes)],
            };
        }

        foreach (VideoNode node in nodes.Where(node => node.Kind is NodeKind.PiCsi or NodeKind.JetsonCsi).DistinctBy(node => node.Kind))
            yield return Finding.Ok(Topic, $"a ribbon-cable camera ({node.Driver}): source = \"{CameraSurvey.ChooseSource([node])}\"");

        // A Pi has some twenty nodes, and one missing permission must not be reported for each.
        foreach (VideoNode node in nodes.Where(node => node.Kind is NodeKind.UnreadableCamera or NodeKind.Unknown).DistinctBy(node => node.Kind))
            yield return Finding.FromError(Topic, node.Problem ?? node.Path, SeeDocs, Severity.Warning);
    }

    /// <param name="mayOpen">The service is known to be stopped, so a trial takes the camera from no one.</param>
    public static IEnumerable<Finding> CheckSource(CameraSettings settings, IReadOnlyList<VideoNode> nodes, ServiceStatus? status, bool mayOpen)
    {
        if (mayOpen)
            yield return TryOneFrame(settings);
        else if (status?.State == ServiceState.Watching)
            yield return Finding.Ok(Topic, $"the service is watching {status.Camera}: {status.Width}x{status.Height} at {status.FramesPerSecond:0.0} fps");

        VideoNode[] cameras = [.. nodes.Where(node => node.Kind == NodeKind.Camera)];
        VideoNode? numbered = settings.Source == "auto" ? cameras.FirstOrDefault() : cameras.FirstOrDefault(node => node.Path == settings.Source);
        if (cameras.Length > 1 && numbered?.Links is [string link, ..])
            yield return Finding.Warning(Topic, $"there are {cameras.Length} cameras, and they can swap numbers at boot", $"Set camera.source = \"{link}\"");
    }

    // Formats with the same sizes share their lines, or a capture card's list would fill several screens.
    internal static IEnumerable<string> ModeLines(IReadOnlyList<CameraMode> modes) => modes
        .GroupBy(mode => mode.Format, (format, same) => (Label: format.ToString().ToLowerInvariant(), Sizes: string.Join(' ', Sizes(same))))
        .GroupBy(format => format.Sizes, format => format.Label)
        .SelectMany(group => group.Key.Split(' ').Chunk(4).Select(sizes => $"  {string.Join("  ", sizes)}").Prepend($"{string.Join(", ", group)}:"));

    private static IEnumerable<string> Sizes(IEnumerable<CameraMode> modes) => modes
        .GroupBy(mode => (mode.Width, mode.Height), mode => mode.FramesPerSecond)
        .OrderBy(size => size.Key)
        .Select(size => $"{size.Key.Width}x{size.Key.Height}" + (size.Max() > 0 ? $"@{size.Max():0.#}" : ""));

    private static Finding TryOneFrame(CameraSettings settings)
    {
        try
        {
            using Camera camera = Camera.Open(settings);
            camera.TryRead(out FrameView _, out _, CancellationToken.None);
            return Finding.Ok(Topic, $"{camera.Name} is the source, and gives frames: {camera.Mode}");
        }
        catch (CaptureException error)
        {
            return Finding.FromError(Topic, error.Message, SeeDocs);
        }
    }
}
