namespace Qmod.Capture;

/// <summary>A board vendor's program that writes bare YU12 frames of a known size.</summary>
/// <param name="View">Null if the sensor's modes could not be listed, or the user's arguments choose the view.</param>
public sealed record CsiPipeline(ChildCommand Command, CameraMode Mode, bool IsFullRange, SensorView? View)
{
    private const int SmallestWidth = 640, WidthStep = 128;

    /// <summary>
    /// Bare frames do not say how their rows are padded, and that differs between boards. So the width is rounded up to one that
    /// no board pads: a Pi 4 pads to 64 bytes, a Pi 5 to 128 and more below 640 pixels, and GStreamer to 4.
    /// </summary>
    /// <param name="usualAspect">Applies unless the settings give both sides.</param>
    /// <param name="mode">The sensor's, once it is chosen. By default its picture is not enlarged.</param>
    public static (int Width, int Height) UnpaddedSize(CameraSettings settings, double usualAspect, SensorMode? mode = null)
    {
        // Left to itself the program chooses its crop by the size, so a larger one would move that view.
        int most = settings.View == CameraView.Cropped ? SmallestWidth : mode?.Width / WidthStep * WidthStep ?? int.MaxValue;
        int usual = Math.Max(settings.MinimumWidth, Math.Min(settings.DefaultWidth, most));
        double aspect = (double?)settings.Width / settings.Height ?? usualAspect;
        int wanted = settings.Width ?? (int?)(settings.Height * aspect) ?? usual;
        int width = Math.Max(SmallestWidth, (wanted + WidthStep - 1) / WidthStep * WidthStep);
        return (width, (int)Math.Round(width / aspect / 2) * 2);
    }
}

/// <param name="Share">Of the sensor's area.</param>
public sealed record SensorView(Sensor Sensor, SensorMode Mode, double Share)
{
    public override string ToString() => $"{Share * 100:0}% of the {Sensor.Name} in view (its {Mode.Width}x{Mode.Height} mode)";
}

/// <summary>A vendor's camera software.</summary>
public interface ICsiStack
{
    /// <summary>Asks the software about the sensor, and checks the settings against it.</summary>
    /// <exception cref="CaptureException">It is not installed, or does not know one of the user's arguments.</exception>
    CsiPipeline Plan(CameraSettings settings, TimeSpan patience, CancellationToken cancellation);

    /// <summary>What <see cref="CameraSettings.Arguments"/> can name. Empty if the software does not say.</summary>
    IReadOnlyList<string> ListOptions(TimeSpan patience, CancellationToken cancellation);

    /// <param name="complaint">What the program last said.</param>
    string Advice(string complaint);
}
