namespace Qmod.Capture;

/// <summary>One way of reading a sensor out.</summary>
/// <param name="Depth">Bits a pixel; zero if unknown.</param>
/// <param name="Window">The part of the sensor that it covers, in the sensor's pixels.</param>
public sealed record SensorMode(int Width, int Height, int Depth, double FramesPerSecond, (int Width, int Height) Window);

/// <summary>A ribbon-cable camera's sensor, as its vendor's program lists it.</summary>
public sealed record Sensor(string Name, int Width, int Height, IReadOnlyList<SensorMode> Modes)
{
    /// <summary>Without a wanted rate, a wider view is worth slowing down for, to this.</summary>
    private const double SlowestRate = 14;

    /// <summary>As for a V4L2 camera, 25 frames a second serve as well as 30.</summary>
    private const double GoodEnoughRateShare = 0.8;

    /// <summary>Modes whose views differ by less than this show the same.</summary>
    private const double SameView = 0.015;

    /// <summary>For a list that has no windows. A mode reads pixels singly, or in twos if it is small enough for that.</summary>
    public static Sensor WithEstimatedWindows(string name, IReadOnlyList<SensorMode> modes)
    {
        (int width, int height) = (modes.Max(mode => mode.Width), modes.Max(mode => mode.Height));
        return new Sensor(name, width, height, [.. modes.Select(mode => mode with
        {
            Window = 2 * mode.Width <= 1.01 * width && 2 * mode.Height <= 1.01 * height
                ? (Math.Min(width, 2 * mode.Width), Math.Min(height, 2 * mode.Height))
                : (mode.Width, mode.Height),
        })]);
    }

    /// <summary>Of the modes that are fast enough, the widest view; and of those, the cheapest that has the detail.</summary>
    public SensorMode WidestMode(CameraSettings settings, int wantedWidth)
    {
        double needed = Math.Min(0.98 * settings.FramesPerSecond ?? SlowestRate, Modes.Max(mode => mode.FramesPerSecond));
        SensorMode[] fast = [.. Modes.Where(mode => mode.FramesPerSecond >= needed)];
        double widest = fast.Max(Share);
        return fast.Where(mode => Share(mode) >= widest - SameView)
            .OrderByDescending(mode => Math.Min(mode.FramesPerSecond, GoodEnoughRateShare * settings.WantedRate))
            .ThenByDescending(mode => Math.Min(mode.Width, wantedWidth))
            .ThenBy(mode => mode.Width)
            .ThenByDescending(mode => Math.Min(mode.FramesPerSecond, settings.WantedRate))
            .ThenByDescending(mode => mode.Depth)
            .First();
    }

    /// <summary>Of the sensor's area.</summary>
    public double Share(SensorMode mode) => Math.Min(1, (double)mode.Window.Width * mode.Window.Height / Width / Height);
}
