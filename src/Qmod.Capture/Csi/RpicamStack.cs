using System.Globalization;
using System.Text.RegularExpressions;

namespace Qmod.Capture;

/// <summary>A Raspberry Pi's <c>rpicam-vid</c>.</summary>
internal sealed partial class RpicamStack(string name, int camera, CsiPrograms programs) : ICsiStack
{
    /// <summary>For a sensor whose modes are not listed. On each official one, the nearest mode to this is whole.</summary>
    private const string LikelyWholeMode = "1296:1040";

    /// <summary>qmod sets these, or they would change what comes down the pipe.</summary>
    private static readonly string[] Reserved =
    [
        "--camera", "--circular", "--codec", "--config", "--flush", "--framerate", "--frames", "--height", "--help",
        "--list-cameras", "--nopreview", "--output", "--segment", "--timeout", "--version", "--width",
    ];

    /// <summary>With these, the user has chosen the view.</summary>
    private static readonly string[] ViewOptions = ["--mode", "--roi", "--no-raw"];

    // Before Raspberry Pi OS bookworm it had another name.
    private string Program =>
        programs.Exists("rpicam-vid") || !programs.Exists("libcamera-vid") ? "rpicam-vid" : "libcamera-vid";

    /// <summary>Reads what <c>--list-cameras</c> prints.</summary>
    public static Sensor? ParseSensor(string listing, int camera)
    {
        MatchCollection headings = Heading().Matches(listing);
        int index = headings.ToList().FindIndex(heading => Number(heading, "index") == camera);
        if (index < 0)
            return null;

        List<SensorMode> modes = [];
        int depth = 0, end = index + 1 < headings.Count ? headings[index + 1].Index : listing.Length;
        foreach (Match line in ModeLine().Matches(listing[headings[index].Index..end]))
        {
            depth = line.Groups["depth"].Success ? Number(line, "depth") : depth;
            modes.Add(new SensorMode(Number(line, "width"), Number(line, "height"), depth,
                double.Parse(line.Groups["rate"].Value, CultureInfo.InvariantCulture),
                (Number(line, "across"), Number(line, "down"))));
        }

        modes.RemoveAll(mode => mode.Width == 0 || mode.Height == 0 || mode.FramesPerSecond == 0);
        if (modes.Count == 0)
            return null;

        // A camera that another program holds is listed without windows.
        string sensor = headings[index].Groups["name"].Value;
        (int width, int height) = (Number(headings[index], "width"), Number(headings[index], "height"));
        return width * height == 0 || modes.Any(mode => mode.Window.Width == 0 || mode.Window.Height == 0)
            ? Sensor.WithEstimatedWindows(sensor, modes)
            : new Sensor(sensor, width, height, modes);
    }

    public CsiPipeline Plan(CameraSettings settings, TimeSpan patience, CancellationToken cancellation)
    {
        string[] named = [.. settings.Arguments.Where(IsOption).Select(argument => argument.Split('=')[0])];
        if (settings.Arguments is [string first, ..])
        {
            CsiPrograms.CheckArguments(
                name, IsOption(first) ? named : [first], Reserved, ListOptions(patience / 4, cancellation));
        }

        Sensor? sensor = ParseSensor(ChildProcess.Ask(Command(["--list-cameras"]), name, patience / 2, cancellation), camera);

        bool choosesMode = settings.View == CameraView.Whole && !named.Contains("--mode");
        SensorMode? mode = choosesMode ? sensor?.WidestMode(settings, CsiPipeline.UnpaddedSize(settings, 4 / 3.0).Width) : null;
        (int width, int height) =
            CsiPipeline.UnpaddedSize(settings, mode is null ? 4 / 3.0 : (double)mode.Window.Width / mode.Window.Height, mode);

        // A rate that the mode cannot reach would make the program take another, whatever --mode says.
        double rate = Math.Min(settings.WantedRate, mode is null ? double.MaxValue : Math.Floor(mode.FramesPerSecond * 10) / 10);
        string modeText =
            mode is null ? LikelyWholeMode : $"{mode.Width}:{mode.Height}{(mode.Depth > 0 ? $":{mode.Depth}" : "")}";
        string[] arguments =
        [
            "-t", "0", "-n", "--flush", "--codec", "yuv420", "--camera", $"{camera}",
            .. choosesMode ? ["--mode", modeText] : Array.Empty<string>(),
            "--width", $"{width}", "--height", $"{height}", "--framerate", rate.ToString(CultureInfo.InvariantCulture),
            .. settings.Arguments, "-o", "-",
        ];
        SensorView? view = sensor is null || named.Intersect(ViewOptions).Any()
            ? null
            : ViewOf(sensor, mode ?? OwnChoice(sensor, width, height, rate), (double)width / height);

        // For yuv420 the program asks for sYCC, which is full range.
        return new CsiPipeline(
            Command(arguments), new CameraMode(CameraFormat.Yu12, width, height, rate), IsFullRange: true, view);
    }

    public IReadOnlyList<string> ListOptions(TimeSpan patience, CancellationToken cancellation) =>
    [
        .. HelpLine().Matches(ChildProcess.Ask(Command(["--help"]), name, patience, cancellation))
            .Select(line => line.Groups["option"].Value).Except(Reserved).Order(StringComparer.Ordinal),
    ];

    public string Advice(string complaint) =>
        complaint.Contains("option", StringComparison.Ordinal) || complaint.Contains("nvalid ", StringComparison.Ordinal)
            ? $"check camera.arguments against: {Program} --help"
            : "check the ribbon cable, and that rpicam-hello --list-cameras shows the camera";

    // A value may be a negative number.
    private static bool IsOption(string argument) => argument is ['-', not ('.' or (>= '0' and <= '9')), ..];

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;

    /// <summary>The image processor cuts the window down to the picture's shape.</summary>
    private static SensorView ViewOf(Sensor sensor, SensorMode mode, double aspect)
    {
        double stretch = aspect * mode.Window.Height / mode.Window.Width;
        return new SensorView(sensor, mode, sensor.Share(mode) * Math.Min(stretch, 1 / stretch));
    }

    /// <summary>The mode that the program takes when it is given none: the nearest to the picture, however it crops.</summary>
    private static SensorMode OwnChoice(Sensor sensor, int width, int height, double rate)
    {
        static double Misfit(double wanted, double offered) => offered > wanted ? (offered - wanted) / 4 : 2 * (wanted - offered);

        return sensor.Modes.Reverse().MinBy(mode => Misfit(width, mode.Width) + Misfit(height, mode.Height)
            + 1500 * Misfit((double)width / height, (double)mode.Width / mode.Height)
            + 2000 * Math.Max(0, rate - mode.FramesPerSecond) + 500 * Math.Abs(12 - mode.Depth))!;
    }

    [GeneratedRegex(
        @"^ *(?<index>[0-9]{1,3}) : (?<name>[\w.-]+)(?: \[(?<width>[0-9]{1,5})x(?<height>[0-9]{1,4}))?", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"(?:'[A-Z_]+(?:(?<depth>[0-9]{1,2})\w*)?' : +)?\b(?<width>[0-9]{1,5})x(?<height>[0-9]{1,5}) "
        + @"\[(?<rate>[0-9]{1,4}\.[0-9]+) fps(?: - \([^)]*\)/(?<across>[0-9]{1,5})x(?<down>[0-9]{1,5}) crop)?\]")]
    private static partial Regex ModeLine();

    [GeneratedRegex(@"^ {1,4}(?:-\w \[ )?(?<option>--[a-z][a-z0-9-]*)", RegexOptions.Multiline)]
    private static partial Regex HelpLine();

    private ChildCommand Command(string[] arguments) =>
        programs.Command(Program, arguments, "run: sudo apt install rpicam-apps-lite");
}
