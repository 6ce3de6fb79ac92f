using System.Globalization;

namespace Qmod.Capture;

/// <summary>A board vendor's program that writes bare YU12 frames of a known size.</summary>
/// <remarks>
/// Bare frames do not say how their rows are padded, and that differs between boards. So the width is rounded up to
/// one that no board pads: a Pi 4 pads to 64 bytes, a Pi 5 to 128 and more below 640 pixels, and GStreamer to 4.
/// </remarks>
internal sealed record CsiPipeline(ChildCommand Command, int Width, int Height, string Advice)
{
    private const int SmallestWidth = 640, WidthStep = 128;

    public static CsiPipeline Rpicam(int sensor, CameraSettings settings)
    {
        (int width, int height) = UnpaddedSize(settings, 4 / 3.0);
        // Before Raspberry Pi OS bookworm it had another name.
        string program = ProgramPath.Find("rpicam-vid") is null && ProgramPath.Find("libcamera-vid") is not null
            ? "libcamera-vid"
            : "rpicam-vid";
        string[] arguments =
        [
            "-t", "0", "-n", "--flush", "--codec", "yuv420", "--camera", $"{sensor}",
            "--width", $"{width}", "--height", $"{height}",
            "--framerate", settings.WantedRate.ToString(CultureInfo.InvariantCulture), "-o", "-",
        ];
        return new CsiPipeline(
            new ChildCommand(program, arguments, "run: sudo apt install rpicam-apps-lite"),
            width, height, "check the ribbon cable, and that rpicam-hello --list-cameras shows the camera");
    }

    public static CsiPipeline Jetson(int sensor, CameraSettings settings)
    {
        (int width, int height) = UnpaddedSize(settings, 16 / 9.0);
        string size = $"width={width},height={height}";
        string[] arguments =
        [
            "-q", "--no-fault", "nvarguscamerasrc", $"sensor-id={sensor}",
            "!", $"video/x-raw(memory:NVMM),{size},framerate={(int)Math.Ceiling(settings.WantedRate)}/1",
            "!", "nvvidconv", "!", $"video/x-raw,format=I420,{size}", "!", "fdsink", "fd=3", "sync=false",
        ];
        // NVIDIA's plugin prints to standard output, which would put text among the pixels.
        return new CsiPipeline(
            new ChildCommand("gst-launch-1.0", arguments, "run: sudo apt install gstreamer1.0-tools", WritesToDescriptor3: true),
            width, height, "check the ribbon cable, then run: sudo systemctl restart nvargus-daemon");
    }

    private static (int Width, int Height) UnpaddedSize(CameraSettings settings, double usualAspect)
    {
        double aspect = (double?)settings.Width / settings.Height ?? usualAspect;
        int wanted = settings.Width ?? (int?)(settings.Height * aspect) ?? settings.MinimumWidth;
        int width = Math.Max(SmallestWidth, (wanted + WidthStep - 1) / WidthStep * WidthStep);
        return (width, (int)Math.Round(width / aspect / 2) * 2);
    }
}
