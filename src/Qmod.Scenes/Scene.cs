namespace Qmod.Scenes;

/// <summary>Describes generated footage. The same description always gives the same frames.</summary>
/// <remarks>
/// Times are in seconds and lengths in points, a point being 1/320 of the frame's width, so one description shows the same
/// events at any size and frame rate. At 320 wide and 30 frames a second, 30 points a second is one pixel a frame.
/// </remarks>
public sealed record Scene
{
    public const int MinimumSide = 16;
    public const int MaximumSide = 4096;
    internal const float PointsAcross = 320;

    /// <summary>Chooses the landscape, the objects' looks and every random part of the effects.</summary>
    public int Seed { get; init; }

    public int Width { get; init; } = 320;

    public int Height { get; init; } = 240;

    public double FrameRate { get; init; } = 30;

    public long Frames { get; init; } = 120;

    /// <summary>
    /// The sensor noise's standard deviation, in grey levels. At zero a still scene looks like a frozen camera.
    /// </summary>
    public float Noise { get; init; } = 1.5f;

    public IReadOnlyList<Effect> Effects { get; init; } = [];

    public IReadOnlyList<SceneObject> Objects { get; init; } = [];

    internal float PointsDown => PointsAcross * Height / Width;

    internal float PixelsPerPoint => Width / PointsAcross;
}
