namespace Qmod.Capture.Tests;

public class CsiCameraTests
{
    [Theory]
    [InlineData("pi4", null, 1280, 962)]
    [InlineData("pi5", 200, 640, 480)]
    [InlineData("pi4", 780, 896, 674)]
    [InlineData("pi5", 780, 896, 674)]
    [InlineData("jetson", null, 1280, 962)]
    [InlineData("jetson", 780, 896, 674)]
    public void PicturesAreWholeDespitePaddingAndChatter(string board, int? wantedWidth, int width, int height)
    {
        using Camera camera = Open(board, "runs", Patient("csi") with { Width = wantedWidth });

        for (int number = 0; number < 3; number++)
        {
            Assert.True(camera.TryRead(out FrameView frame, out _, Cancellation));
            Assert.Equal((width, height), (frame.Width, frame.Height));
            Assert.Equal(
                Enumerable.Range(number, width).Select(x => (byte)(x % 200)), frame.First.Row(height - 1, width).ToArray());
            Assert.False(frame.Second.Bytes.ContainsAnyExcept((byte)100) || frame.Third.Bytes.ContainsAnyExcept((byte)150));
        }
    }

    [Theory]
    [InlineData("pi4", "ov5647", CameraView.Whole, 1280, 960, 100)]
    [InlineData("pi4", "imx219", CameraView.Whole, 1280, 962, 100)]
    [InlineData("pi5", "imx708", CameraView.Whole, 1280, 720, 100)]
    [InlineData("pi5", "imx477", CameraView.Whole, 1280, 960, 100)]
    [InlineData("jetson", "imx219", CameraView.Whole, 1280, 962, 100)]
    [InlineData("jetson", "slow", CameraView.Whole, 1280, 966, 100)]
    [InlineData("pi4", "imx219", CameraView.Cropped, 640, 480, 15)]
    [InlineData("pi5", "imx708", CameraView.Cropped, 640, 480, 33)]
    [InlineData("jetson", "imx219", CameraView.Cropped, 640, 360, 46)]
    public void TheShareOfTheSensorInViewIsAsAskedAndAsReported(
        string board, string sensor, CameraView view, int width, int height, int percent)
    {
        using Camera camera = Open(board, "runs", Patient("csi") with { View = view }, sensor);

        Assert.True(camera.TryRead(out FrameView frame, out _, Cancellation));

        Assert.Equal(
            (width, height, percent, board != "jetson"), (frame.Width, frame.Height, frame.Second.Bytes[0], frame.IsFullRange));
        Assert.Contains($"{percent}% of the ", camera.Mode, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(60.0, 1640, 640)]
    [InlineData(null, 1012, 896)]
    [InlineData(null, 2304, 1280)]
    public void TheDefaultPictureIsSmallerAtAHighRateAndIsNotEnlarged(double? rate, int modeWidth, int expected)
    {
        SensorMode mode = new(modeWidth, 760, 10, 120, (modeWidth, 760));
        Assert.Equal(expected, CsiPipeline.UnpaddedSize(new CameraSettings { FramesPerSecond = rate }, 4 / 3.0, mode).Width);
    }

    [Theory]
    [InlineData("ov5647")]
    [InlineData("imx219")]
    [InlineData("imx477")]
    public void ASensorThatIsNotListedIsStillSeenWhole(string sensor)
    {
        using Camera camera = Open("pi4", "unlisted", Patient("csi"), sensor);

        Assert.True(camera.TryRead(out FrameView frame, out _, Cancellation));

        Assert.Equal((100, null), (frame.Second.Bytes[0], camera.SensorShare));
    }

    [Theory]
    [InlineData("pi4", "--ev -1.5 --awb=daylight")]
    [InlineData("jetson", "aeantibanding=2")]
    public void FurtherArgumentsReachTheProgram(string board, string arguments)
    {
        using Workshop workshop = new();
        using Camera camera =
            Open(board, "runs", Patient("csi") with { Arguments = arguments.Split(' ') }, record: workshop["run"]);

        Read(camera, 1);

        Assert.Contains(arguments, File.ReadAllText(workshop["run"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("pi4", "--awd", "use: --awb, --ev, --mode.")]
    [InlineData("pi4", "--width", "is for qmod to set")]
    [InlineData("jetson", "wb=1", "use: aeantibanding, wbmode.")]
    [InlineData("jetson", "wbmode=1 ! filesink", "sets no property")]
    public void AWrongArgumentIsNamedWithTheRightOnes(string board, string argument, string words)
    {
        using Camera camera = Open(board, "runs", Patient("csi") with { Arguments = [argument] });

        Fails(words, () => Read(camera, 1));
    }

    [Fact]
    public void ASilentRestartLosesNoFrame()
    {
        using Camera camera = Open("pi5", "restarts", Patient("csi"));

        Assert.Equal([0, 1, 2, 3, 4], Read(camera, 5).Select(frame => (int)frame.Corner));
    }

    [Theory]
    [InlineData("pi4", "absent", "status 255 (ERROR: *** no cameras available ***)")]
    [InlineData("pi4", "dies", "Device timeout detected")]
    [InlineData("jetson", "dies", "nvargus-daemon")]
    [InlineData("jetson", "absent", "jetson-io.py")]
    [InlineData("jetson", "no-plugin", "nvidia-l4t-gstreamer")]
    public void AProgramThatEndsIsQuoted(string board, string behaviour, string words)
    {
        using Camera camera = Open(board, behaviour, Patient("csi"));

        Fails(words, () => Read(camera));
    }

    [Fact]
    public void AProgramThatHangsIsAStallAndIsKilled()
    {
        using Workshop workshop = new();
        Camera camera = Open(
            "pi4", "hangs", Patient("csi") with { StallTimeout = TimeSpan.FromSeconds(0.5) }, record: workshop["run"]);

        Fails("stalled: no frame for 0.5 s", () => Read(camera));
        string process = $"/proc/{File.ReadAllText(workshop["run"]).Split(' ')[0]}";
        Assert.True(Directory.Exists(process));
        camera.Dispose();

        Assert.True(SpinWait.SpinUntil(() => !Directory.Exists(process), Long));
    }

    [Fact]
    public void AWaitCanBeCancelled()
    {
        using Camera camera = Open("pi4", "hangs", Patient("csi"));
        Read(camera, 3);
        using CancellationTokenSource soon = new(100);

        Assert.False(camera.TryRead(out _, out _, soon.Token));
    }

    private static CsiCamera Open(
        string board, string behaviour, CameraSettings settings, string sensor = "imx219", string record = "/dev/null")
    {
        CsiPrograms programs = new("env", $"CSI_RECORD={record}", StandIn("csi_camera.py"), board, sensor, behaviour);
        return new CsiCamera(board, CsiCamera.StackFor(board == "jetson" ? "jetson" : "rpicam", programs)!, settings);
    }
}
