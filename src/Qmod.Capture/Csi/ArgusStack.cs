using System.Globalization;
using System.Text.RegularExpressions;

namespace Qmod.Capture;

/// <summary>A Jetson's Argus, through GStreamer.</summary>
internal sealed partial class ArgusStack(string name, int camera, CsiPrograms programs) : ICsiStack
{
    public const string EnableAdvice =
        "check the ribbon cable, and switch the camera on with: sudo /opt/nvidia/jetson-io/jetson-io.py";

    private const string Element = "nvarguscamerasrc", PluginAdvice = "run: sudo apt install nvidia-l4t-gstreamer";
    private const double UsualAspect = 16 / 9.0;

    /// <summary>qmod sets these, or they would end the stream, or they cannot be set.</summary>
    private static readonly string[] Reserved = ["name", "num-buffers", "parent", "sensor-id", "timeout", "total-sensor-modes"];

    /// <summary>Reads the modes that the plugin prints as it starts. Their order is that of <c>sensor-mode</c>.</summary>
    public static Sensor? ParseSensor(string log) => ModeLine().Matches(log) is { Count: > 0 } lines
        ? Sensor.WithEstimatedWindows("sensor", [.. lines.Select(line => new SensorMode(
            (int)Number(line, "width"), (int)Number(line, "height"), 0, Math.Max(1, Math.Round(Number(line, "rate"))), default))])
        : null;

    public CsiPipeline Plan(CameraSettings settings, TimeSpan patience, CancellationToken cancellation)
    {
        string[] named = [.. settings.Arguments.Select(argument => argument.Split('=')[0])];
        if (named.Length > 0)
            CsiPrograms.CheckArguments(name, named, Reserved, ListOptions(patience / 4, cancellation));
        if (settings.Arguments.FirstOrDefault(argument => !Property().IsMatch(argument)) is { } wrong)
            throw new CaptureException($"{name}: '{wrong}' in camera.arguments sets no property; write it as \"name=value\".");

        string[] source = ["-q", "--no-fault", Element, $"sensor-id={camera}"];
        string[] trial = [.. source, "num-buffers=1", "!", "fakesink"];
        Sensor? sensor = ParseSensor(ChildProcess.Ask(Command("gst-launch-1.0", trial), name, patience / 2, cancellation));

        bool isUsersMode = named.Contains("sensor-mode");
        SensorMode? mode = settings.View == CameraView.Whole && !isUsersMode
            ? sensor?.WidestMode(settings, CsiPipeline.UnpaddedSize(settings, UsualAspect).Width)
            : null;
        (int width, int height) =
            CsiPipeline.UnpaddedSize(settings, mode is null ? UsualAspect : (double)mode.Width / mode.Height, mode);

        // The plugin refuses a rate that its mode cannot reach.
        double rate = Math.Min(
            Math.Ceiling(settings.WantedRate), mode?.FramesPerSecond ?? sensor?.Modes.Max(any => any.FramesPerSecond) ?? 1000);
        string[] arguments =
        [
            .. source,
            .. mode is null ? [] : new[] { $"sensor-mode={sensor!.Modes.Index().First(each => each.Item == mode).Index}" },
            .. settings.Arguments,
            "!", $"video/x-raw(memory:NVMM),width={mode?.Width ?? width},height={mode?.Height ?? height},framerate={rate}/1",
            "!", "nvvidconv", "!", $"video/x-raw,format=I420,width={width},height={height}", "!", "fdsink", "fd=3", "sync=false",
        ];
        SensorView? view = sensor is not null && !isUsersMode && (mode ?? OwnChoice(sensor, width, height, rate)) is var used
            ? new SensorView(sensor, used, sensor.Share(used))
            : null;

        // The plugin prints to standard output, which would put text among the pixels. Its buffers are in video range.
        return new CsiPipeline(Command("gst-launch-1.0", arguments) with { Output = ChildOutput.Descriptor3 },
            new CameraMode(CameraFormat.Yu12, width, height, rate), IsFullRange: false, view);
    }

    public IReadOnlyList<string> ListOptions(TimeSpan patience, CancellationToken cancellation)
    {
        string[] parts = ChildProcess.Ask(Command("gst-inspect-1.0", [Element]), name, patience, cancellation)
            .Split("Element Properties:");
        return [.. PropertyLine().Matches(parts.ElementAtOrDefault(1) ?? "")
            .Select(line => line.Groups["name"].Value).Except(Reserved).Order(StringComparer.Ordinal)];
    }

    public string Advice(string complaint) => complaint switch
    {
        _ when complaint.Contains("no element", StringComparison.Ordinal) => PluginAdvice,
        _ when complaint.Contains("propert", StringComparison.Ordinal) =>
            $"check camera.arguments against: gst-inspect-1.0 {Element}",
        _ when complaint.Contains("No cameras available", StringComparison.OrdinalIgnoreCase) => EnableAdvice,
        _ => "check the ribbon cable, then run: sudo systemctl restart nvargus-daemon",
    };

    // The plugin prints its numbers in the user's locale.
    private static double Number(Match match, string group) =>
        double.Parse(match.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    /// <summary>The mode that the plugin takes when it is given none: the narrowest that is large and fast enough.</summary>
    private static SensorMode OwnChoice(Sensor sensor, int width, int height, double rate) => sensor.Modes.Reverse()
        .Where(mode => mode.Width >= width && mode.Height >= height && mode.FramesPerSecond >= rate)
        .MinBy(mode => mode.Width) ?? sensor.Modes[0];

    [GeneratedRegex(@"GST_ARGUS: (?<width>[1-9][0-9]{0,4}) x (?<height>[1-9][0-9]{0,4}) FR = (?<rate>[0-9]{1,4}[.,][0-9]+) fps")]
    private static partial Regex ModeLine();

    [GeneratedRegex(@"^  (?<name>[a-z][a-z0-9-]*) *: ", RegexOptions.Multiline)]
    private static partial Regex PropertyLine();

    // An exclamation mark would begin another element.
    [GeneratedRegex("^[a-z][a-z0-9-]*=[^!]+$")]
    private static partial Regex Property();

    private ChildCommand Command(string program, string[] arguments) =>
        programs.Command(program, arguments, "run: sudo apt install gstreamer1.0-tools nvidia-l4t-gstreamer");
}
