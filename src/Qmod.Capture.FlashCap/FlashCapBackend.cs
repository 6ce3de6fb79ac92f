namespace Qmod.Capture;

public static class FlashCapBackend
{
    /// <summary>Makes <see cref="CameraBackend.FlashCap"/> available to <see cref="Camera.Open"/>.</summary>
    public static void Enable() => Camera.OpenWithFlashCap = (path, settings) => new FlashCapCamera(path, settings);
}
