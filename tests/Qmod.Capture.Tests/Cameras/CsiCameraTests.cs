namespace Qmod.Capture.Tests;

public class CsiCameraTests
{
    [Theory]
    [InlineData("pi4", null, 640, 480)]
    [InlineData("pi5", 200, 640, 480)]
    [InlineData("pi4", 780, 896, 672)]
    [InlineData("pi5", 780, 896, 672)]
    [InlineData("jetson", null, 640, 360)]
    [InlineData("jetson", 780, 896, 504)]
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
            "pi4", "hangs", Patient("csi") with { StallTimeout = TimeSpan.FromSeconds(0.5) }, $"CSI_PID_FILE={workshop["pid"]}");

        Fails("stalled: no frame for 0.5 s", () => Read(camera));
        string process = $"/proc/{File.ReadAllText(workshop["pid"])}";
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

    private static CsiCamera Open(string board, string behaviour, CameraSettings settings, params string[] environment)
    {
        CsiPipeline real = board == "jetson" ? CsiPipeline.Jetson(0, settings) : CsiPipeline.Rpicam(0, settings);
        ChildCommand standIn = real.Command with
        {
            Program = "env",
            Arguments = [.. environment, StandIn("csi_camera.py"), board, behaviour, .. real.Command.Arguments],
        };
        return new CsiCamera(board, real with { Command = standIn }, settings);
    }
}
