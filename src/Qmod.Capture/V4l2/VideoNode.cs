namespace Qmod.Capture;

public enum NodeKind
{
    /// <summary>A codec, an output, a metadata node or a stage of a pipeline: it gives no picture.</summary>
    Other,

    Camera,

    /// <summary>A camera with only formats that qmod cannot read, such as H.264 or Bayer.</summary>
    UnreadableCamera,

    /// <summary>The receiver of a Raspberry Pi's ribbon-cable camera.</summary>
    PiCsi,

    JetsonCsi,

    /// <summary>It could not be opened.</summary>
    Unknown,
}

/// <summary>One /dev/video node.</summary>
public sealed record VideoNode(string Path, NodeKind Kind)
{
    public string Name { get; init; } = "";

    public string Driver { get; init; } = "";

    /// <summary>Its by-id and by-path links, which keep their names when the numbers change.</summary>
    public IReadOnlyList<string> Links { get; init; } = [];

    public IReadOnlyList<CameraMode> Modes { get; init; } = [];

    public IReadOnlyList<CameraControl> Controls { get; init; } = [];

    /// <summary>Why qmod cannot read it directly, with the remedy, or null if it can.</summary>
    public string? Problem { get; init; }
}
