namespace Qmod.Capture;

/// <summary>Finds the cameras among the /dev/video nodes.</summary>
public static class CameraSurvey
{
    /// <summary>Every node, in the order of their numbers.</summary>
    /// <param name="settings">
    /// If given, each camera's modes and controls are listed too, with ranges narrowed to these settings.
    /// </param>
    public static IReadOnlyList<VideoNode> ListNodes(CameraSettings? settings = null) =>
    [
        .. Directory.EnumerateFiles("/dev", "video*")
            .Where(path => char.IsAsciiDigit(path[^1]) && new FileInfo(path).LinkTarget is null)
            .Order(PictureFolder.NaturalOrder).Select(path => Describe(path, settings)),
    ];

    /// <summary>What <c>source = "auto"</c> stands for the first time.</summary>
    /// <remarks>A busy camera is still chosen: moving on to the next would quietly watch another scene.</remarks>
    /// <exception cref="CaptureException">There is no camera.</exception>
    public static string ChooseSource(IReadOnlyList<VideoNode> nodes) =>
        ChooseSource(nodes, File.Exists("/etc/nv_tegra_release"));

    internal static string ChooseSource(IReadOnlyList<VideoNode> nodes, bool isJetson)
    {
        VideoNode? First(NodeKind kind) => nodes.FirstOrDefault(node => node.Kind == kind);

        if (First(NodeKind.Camera) is { } camera)
            return camera.Path;
        if ((First(NodeKind.PiCsi) ?? First(NodeKind.JetsonCsi)) is { } ribbon)
            return RibbonSource(ribbon.Kind)!;
        throw new CaptureException(
            (First(NodeKind.Unknown) ?? First(NodeKind.UnreadableCamera))?.Problem
            ?? (isJetson
                ? $"no camera was found; plug a USB camera in, or {ArgusStack.EnableAdvice}"
                : "no camera was found; plug one in, or set camera.source."));
    }

    /// <summary>The node that a link leads to now, or the path itself.</summary>
    public static string Resolve(string path)
    {
        try
        {
            return File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    internal static string? RibbonSource(NodeKind kind) =>
        kind switch { NodeKind.PiCsi => "rpicam", NodeKind.JetsonCsi => "jetson", _ => null };

    /// <summary>A link to the source that outlasts a change of numbers, if it has one.</summary>
    internal static string StableName(string source) => LinksTo(source).FirstOrDefault(source);

    internal static string Objection(NodeKind kind, IEnumerable<string> formats) => kind switch
    {
        NodeKind.PiCsi =>
            "is a Raspberry Pi ribbon-cable camera, which gives no picture this way; set camera.source = \"rpicam\"",
        NodeKind.JetsonCsi => "is a Jetson ribbon-cable camera, which gives no picture this way; set camera.source = \"jetson\"",
        NodeKind.UnreadableCamera =>
            $"sends no format that qmod can read ({string.Join(", ", formats.DefaultIfEmpty("none"))}); use another camera",
        _ => "gives no picture; set camera.source = \"auto\", or see qmod doctor for the cameras that are present",
    };

    private static VideoNode Describe(string path, CameraSettings? settings)
    {
        try
        {
            using V4l2Device device = new(path);
            bool isCamera = device.Kind == NodeKind.Camera;
            return new VideoNode(path, device.Kind)
            {
                Name = device.Card,
                Driver = device.Driver,
                Links = settings is null ? [] : LinksTo(path),
                Modes = isCamera && settings is not null ? device.ListModes(settings) : [],
                Controls = isCamera && settings is not null ? V4l2Controls.List(device) : [],
                Problem = isCamera ? null : $"{path}: {Objection(device.Kind, device.Fourccs.Select(CameraFormats.FourccText))}.",
            };
        }
        catch (CaptureException error)
        {
            return new VideoNode(path, NodeKind.Unknown) { Problem = error.Message };
        }
    }

    private static string[] LinksTo(string node) => [.. LinksIn("/dev/v4l/by-id", node), .. LinksIn("/dev/v4l/by-path", node)];

    private static string[] LinksIn(string folder, string node)
    {
        try
        {
            return [.. Directory.EnumerateFiles(folder).Where(link => Resolve(link) == node).Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
