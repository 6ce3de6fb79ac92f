namespace Qmod.Capture;

/// <summary>One thing that a camera can send.</summary>
/// <param name="FramesPerSecond">Zero if the driver does not say.</param>
public sealed record CameraMode(CameraFormat Format, int Width, int Height, double FramesPerSecond)
{
    public override string ToString() =>
        $"{Format.Label()} {Width}x{Height}" + (FramesPerSecond > 0 ? $" at {FramesPerSecond:0.##} fps" : "");
}
