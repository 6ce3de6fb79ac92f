namespace Qmod.Capture.Tests;

public sealed class MjpegTests : IDisposable
{
    private const byte HuffmanTables = 0xC4, StartOfFrame = 0xC0;

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData(1920, 1080, 320, 480, 270)]
    [InlineData(1280, 720, 320, 320, 180)]
    [InlineData(780, 438, 320, 390, 219)]
    [InlineData(2592, 1944, null, 1296, 972)]
    [InlineData(1280, 720, null, 1280, 720)]
    public void DecodesNoLargerThanNeeded(int width, int height, int? wanted, int decodedWidth, int decodedHeight)
    {
        BufferDecoder decoder = new(
            new CameraMode(CameraFormat.Mjpeg, width, height, 30), 0, false, new CameraSettings { Width = wanted });

        Assert.True(decoder.TryDecode(Webcam($"{width}x{height}"), out FrameView frame));
        Assert.Equal((PixelFormat.Yuv422, decodedWidth, decodedHeight), (frame.Format, frame.Width, frame.Height));
    }

    [Fact]
    public void WebcamQuirksChangeNoPixel()
    {
        byte[] clean = Webcam();
        int restart = clean.AsSpan().LastIndexOf([(byte)0xFF, (byte)0xD0]);
        byte[] withoutTables = WithoutSegments(clean, HuffmanTables);
        Assert.True(restart > 0 && withoutTables.Length < clean.Length);
        byte[][] quirky =
        [
            withoutTables,
            [.. clean[..restart], 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, .. clean[restart..]],
            [.. clean[..^2], 0, 7, 7, .. clean[^2..]],
            [9, 9, .. clean],
            clean[..^2],
            [.. clean, .. new byte[50_000]],
        ];

        Assert.All(quirky, frame => Assert.Equal(Pixels(clean), Pixels(frame)));
    }

    [Fact]
    public void FramesWithMissingPartsAreBroken()
    {
        byte[] clean = Webcam();
        int half = clean.Length / 2;
        byte[][] broken =
        [
            [], clean[..100], clean[..half], [.. clean[..half], .. new byte[50_000]],
            [.. clean[..(half - 900)], .. clean[half..]], Webcam("96x96"),
        ];
        BufferDecoder decoder = Decoder();
        Assert.True(decoder.TryDecode(clean, out _));

        Assert.All(broken, frame => Assert.False(decoder.TryDecode(frame, out _)));
        Assert.True(decoder.TryDecode(clean, out _));
    }

    [Fact]
    public void AHugeClaimedSizeIsRefusedBeforeAllocating()
    {
        byte[] frame = Webcam();
        frame.AsSpan(frame.AsSpan().IndexOf([(byte)0xFF, StartOfFrame]) + 5, 4).Fill(0x13);
        BufferDecoder decoder = Decoder();
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.False(decoder.TryDecode(frame, out _));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000);
    }

    [Theory]
    [InlineData("yuvj420p", 320)]
    [InlineData("yuvj422p", 80)]
    [InlineData("yuvj444p", 20)]
    public void MutatedFramesAreScaledOrDropped(string colours, int minimumWidth)
    {
        byte[] clean = Webcam(colours: colours);
        Random random = new(minimumWidth);
        int decoded = 0;
        for (int i = 0; i < 2000; i++)
        {
            if (!Decoder(minimumWidth).TryDecode(Mutate(clean, random, 700), out FrameView frame))
                continue;
            using PlanePool pool = new();
            new FrameScaler(pool, frame.Width, frame.Height, 16, 16).Scale(frame, YuvImage.Take(pool, 16, 16));
            decoded++;
        }

        Assert.InRange(decoded, 50, 1500);
    }

    private static BufferDecoder Decoder(int width = 320) =>
        new(new CameraMode(CameraFormat.Mjpeg, 176, 144, 30), 0, false, new CameraSettings { Width = width });

    private static byte[] Pixels(byte[] jpeg)
    {
        Assert.True(Decoder().TryDecode(jpeg, out FrameView frame));
        return RgbImage.From(frame).Pixels.ToArray();
    }

    private static byte[] WithoutSegments(byte[] jpeg, byte marker)
    {
        while (jpeg.AsSpan().IndexOf([(byte)0xFF, marker]) is > 0 and int at)
            jpeg = [.. jpeg[..at], .. jpeg[(at + 2 + jpeg[at + 2] * 256 + jpeg[at + 3])..]];
        return jpeg;
    }

    // Standard tables and restart markers, as webcams have. ffmpeg writes the markers between slices.
    private byte[] Webcam(string size = "176x144", string colours = "yuvj422p") => File.ReadAllBytes(workshop.Ffmpeg(
        $"-y -f lavfi -i testsrc2=s={size} -frames:v 1 -pix_fmt {colours} "
        + "-huffman default -threads 4 -thread_type slice -slices 4", "a.jpg"));
}
