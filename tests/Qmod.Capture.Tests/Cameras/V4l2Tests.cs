namespace Qmod.Capture.Tests;

/// <summary>
/// The decisions around V4L2. Streaming itself needs a kernel driver, and is tested in tests/rig/cases/camera*.
/// </summary>
public class V4l2Tests
{
    private static readonly CameraMode[] Webcam =
    [
        new(CameraFormat.Yuyv, 160, 120, 30), new(CameraFormat.Yuyv, 320, 240, 30), new(CameraFormat.Yuyv, 320, 240, 15),
        new(CameraFormat.Yuyv, 432, 240, 30), new(CameraFormat.Yuyv, 432, 240, 15), new(CameraFormat.Grey, 432, 240, 30),
        new(CameraFormat.Yuyv, 640, 480, 30), new(CameraFormat.Yuyv, 1280, 720, 10), new(CameraFormat.Mjpeg, 432, 240, 30),
        new(CameraFormat.Mjpeg, 1280, 720, 30), new(CameraFormat.Mjpeg, 1280, 720, 60), new(CameraFormat.Mjpeg, 1920, 1080, 30),
    ];

    [Theory]
    [InlineData(null, null, CameraFormat.Auto, "MJPEG 1280x720 at 30 fps")]
    [InlineData(null, 10.0, CameraFormat.Auto, "YUYV 1280x720 at 10 fps")]
    [InlineData(null, null, CameraFormat.Yuyv, "YUYV 640x480 at 30 fps")]
    [InlineData(432, 14.0, CameraFormat.Auto, "YUYV 432x240 at 15 fps")]
    [InlineData(432, 18.0, CameraFormat.Auto, "YUYV 432x240 at 30 fps")]
    [InlineData(null, 60.0, CameraFormat.Auto, "MJPEG 1280x720 at 60 fps")]
    [InlineData(600, null, CameraFormat.Auto, "YUYV 640x480 at 30 fps")]
    [InlineData(1280, null, CameraFormat.Auto, "MJPEG 1280x720 at 30 fps")]
    [InlineData(1280, 10.0, CameraFormat.Auto, "YUYV 1280x720 at 10 fps")]
    [InlineData(4000, null, CameraFormat.Auto, "MJPEG 1920x1080 at 30 fps")]
    [InlineData(null, null, CameraFormat.Grey, "GREY 432x240 at 30 fps")]
    public void TheCheapestSuitableModeIsChosen(int? width, double? rate, CameraFormat format, string expected) => Assert.Equal(
        expected, ModeChooser.Choose(Webcam, new CameraSettings { Width = width, FramesPerSecond = rate, Format = format }, "cam")
            .ToString());

    [Theory]
    [InlineData(1920, 1080, 30, 1920)]
    [InlineData(3840, 2160, 30, 640)]
    [InlineData(1280, 720, 15, 640)]
    [InlineData(800, 600, 25, 800)]
    public void DetailIsNotWorthAHugeOrASlowMode(int width, int height, double rate, int expected)
    {
        CameraMode[] modes = [.. Webcam.Where(mode => mode.Width <= 640), new(CameraFormat.Mjpeg, width, height, rate)];
        Assert.Equal(expected, ModeChooser.Choose(modes, new CameraSettings(), "cam").Width);
    }

    [Theory]
    [InlineData("0xd03 0xd03 0xd03 0xd03", null, 640)]
    [InlineData("0xd03 0xd03 0xd03 0xd03", 1280, 1280)]
    [InlineData("0xd08 0xd08 0xd08 0xd08", null, 1280)]
    [InlineData("0xd03 0xd08", null, 1280)]
    public void ASmallBoardTakesASmallerPictureUnlessItIsTold(string cores, int? width, int expected)
    {
        IEnumerable<string> cpuInfo = cores.Split(' ').SelectMany(part => new[] { "CPU variant\t: 0x0", $"CPU part\t: {part}" });
        CameraMode mode = UsbBudget.Open(
            new CameraSettings { Width = width }, cpuInfo, settings => ModeChooser.Choose(Webcam, settings, "cam"));
        Assert.Equal(expected, mode.Width);
    }

    [Fact]
    public void AFullBusGivesASmallPictureUnlessASizeIsSet()
    {
        static CameraMode Open(CameraSettings settings) => ModeChooser.Choose(Webcam, settings, "cam") is { Width: < 640 } small
            ? small
            : throw new CaptureException("cam: the bus is full.") { LacksBandwidth = true };
        Assert.Equal("YUYV 432x240 at 30 fps", UsbBudget.Open(new CameraSettings(), [], Open).ToString());
        Fails("the bus is full", () => UsbBudget.Open(new CameraSettings { Width = 1280 }, [], Open));
    }

    [Theory]
    [InlineData(1280, 1280)]
    [InlineData(640, 640)]
    public void MjpegIsDecodedAtTheSizeThatTheBoardCanAfford(int affordable, int expected)
    {
        using MemoryStream jpeg = new();
        Jpeg.Write(jpeg, FrameView.Packed(PixelFormat.Grey, 1280, 720, new byte[1280 * 720]));
        BufferDecoder decoder =
            new(new CameraMode(CameraFormat.Mjpeg, 1280, 720, 30), 0, false, new CameraSettings { AffordableWidth = affordable });
        Assert.True(decoder.TryDecode(jpeg.ToArray(), out FrameView frame));
        Assert.Equal(expected, frame.Width);
    }

    [Fact]
    public void AMissingFormatListsTheOthers() =>
        Fails("one of: yuyv, grey, mjpeg", () => ModeChooser.Choose(
            Webcam, new CameraSettings { Format = CameraFormat.Nv12 }, "cam"));

    [Fact]
    public void ARangeOfSizesGivesTheWantedOneInTheSensorsShape() =>
        Assert.Equal(
            [(1280, 720), (1920, 1080)], V4l2Device.SizesIn(new V4l2Shim.Sizes(32, 1920, 16, 32, 1080, 8), new CameraSettings()));

    [Theory]
    [InlineData(CameraFormat.Yuyv, 1664)]
    [InlineData(CameraFormat.Uyvy, 1664)]
    [InlineData(CameraFormat.Nv12, 832)]
    [InlineData(CameraFormat.Yu12, 832)]
    [InlineData(CameraFormat.Grey, 832)]
    [InlineData(CameraFormat.Rgb24, 2368)]
    [InlineData(CameraFormat.Bgr24, 2368)]
    public void PaddingNeverReachesThePictureAndAShortBufferIsBroken(CameraFormat format, int stride)
    {
        const int Width = 780, Height = 16;
        (int Rows, int Stride, int Used)[] planes = format switch
        {
            CameraFormat.Nv12 => [(Height * 3 / 2, stride, Width)],
            CameraFormat.Yu12 => [(Height, stride, Width), (Height, stride / 2, Width / 2)],
            _ => [(Height, stride, stride / Width * Width)],
        };
        byte[] buffer = [.. planes.SelectMany(plane => Enumerable.Range(0, plane.Rows * plane.Stride).Select(
            i => (byte)(i % plane.Stride < plane.Used ? 128 : 0)))];
        BufferDecoder decoder = new(new CameraMode(format, Width, Height, 30), stride, isFullRange: true, new CameraSettings());

        Assert.True(decoder.TryDecode(buffer, out FrameView frame));
        Assert.False(RgbImage.From(frame).Pixels.ContainsAnyExcept((byte)128));
        Assert.False(decoder.TryDecode(buffer.AsSpan(1), out _));
    }

    [Theory]
    [InlineData(99_950_000, 99.95)]
    [InlineData(0, 100)]
    [InlineData(1_700_000_000_000_000, 100)]
    [InlineData(long.MinValue, 100)]
    public void TheDriversTimeIsUsedWhenItIsCredible(long microseconds, double seconds) =>
        Assert.Equal(seconds, V4l2Camera.CaptureTime(microseconds, TimeSpan.FromSeconds(100)).TotalSeconds, 6);

    [Theory]
    [InlineData("bcm2835-codec bcm2835-isp metadata uvcvideo uvcvideo", "/dev/video3")]
    [InlineData("unicam unicam uvcvideo", "/dev/video2")]
    [InlineData("unicam bcm2835-codec bcm2835-isp", "rpicam")]
    [InlineData("rp1-cfe pispbe", "rpicam")]
    [InlineData("tegra-video", "jetson")]
    [InlineData("bcm2835-codec bcm2835-isp", null)]
    public void AutoFindsTheFirstRealCamera(string drivers, string? expected)
    {
        static NodeKind KindOf(string driver) => V4l2Device.Classify(
            new() { StreamsVideo = driver == "metadata" ? 0 : 1, IsConverter = driver == "bcm2835-codec" ? 1 : 0 },
            driver,
            hasReadableFormat: driver != "tegra-video");

        VideoNode[] nodes = [.. drivers.Split(' ').Select((driver, i) => new VideoNode($"/dev/video{i}", KindOf(driver)))];

        if (expected is null)
            Fails("no camera was found", () => CameraSurvey.ChooseSource(nodes));
        else
            Assert.Equal(expected, CameraSurvey.ChooseSource(nodes));
    }

    [Theory]
    [InlineData("/dev/v4l/by-id/usb-absent-video-index0", "no such camera")]
    [InlineData("/dev/null", "not a V4L2 camera")]
    [InlineData("video0", "is not a camera")]
    [InlineData("rpicam:x", "is not a camera")]
    public void WhatIsNoCameraIsNamed(string source, string words) => Fails(words, () => Camera.Open(Patient(source)));

    [Fact]
    public void ABinaryWithoutFlashCapSaysHowToGetIt() =>
        Fails("./build.sh publish --flashcap", () => Camera.Open(Patient("/dev/null") with { Backend = CameraBackend.FlashCap }));
}
