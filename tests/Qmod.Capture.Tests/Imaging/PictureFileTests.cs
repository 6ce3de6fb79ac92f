namespace Qmod.Capture.Tests;

/// <summary>Qmod.Imaging's files, with ffmpeg as the other party.</summary>
public sealed class PictureFileTests : IDisposable
{
    private const string Gradient = "-f lavfi -i color=s=70x46,format=gbrp,geq=r=3*X:g=5*Y:b=200-X-Y -frames:v 1";

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData("a.png", "rgb24", 0)]
    [InlineData("a.png", "rgba", 0)]
    [InlineData("a.png", "rgb48be", 1)]
    [InlineData("a.png", "rgb24 -flags +ildct", 0)]
    [InlineData("a.bmp", "bgr24", 0)]
    [InlineData("a.jpg", "yuvj420p -q:v 1", 9)]
    [InlineData("a.jpg", "yuvj422p -q:v 1", 9)]
    [InlineData("a.jpg", "yuvj444p -q:v 1", 9)]
    public void ReadsWhatFfmpegWrites(string name, string colours, int tolerance) =>
        AssertGradient(RgbImage.From(ImageFile.Read(workshop.Ffmpeg($"{Gradient} -pix_fmt {colours}", name)).View), tolerance);

    [Theory]
    [InlineData("yuv420p", PixelFormat.Yuv420)]
    [InlineData("yuv422p", PixelFormat.Yuv422)]
    [InlineData("yuv444p", PixelFormat.Yuv444)]
    [InlineData("nv12", PixelFormat.Nv12)]
    [InlineData("yuyv422", PixelFormat.Yuyv)]
    [InlineData("uyvy422", PixelFormat.Uyvy)]
    [InlineData("rgb24", PixelFormat.Rgb24)]
    [InlineData("bgr24", PixelFormat.Bgr24)]
    public void FfmpegReadsWhatIsWrittenFromEveryFormat(string colours, PixelFormat format)
    {
        FrameBuffer frame = new();
        frame.CopyFrom(FrameView.Packed(
            format, 70, 46, File.ReadAllBytes(workshop.Ffmpeg($"{Gradient} -pix_fmt {colours} -f rawvideo", "raw"))));
        using (FileStream png = File.Create(workshop["a.png"]), jpeg = File.Create(workshop["a.jpg"]))
        {
            Png.Write(png, frame.View);
            Jpeg.Write(jpeg, frame.View, quality: 98);
        }

        foreach ((string name, int tolerance) in new[] { ("a.png", 6), ("a.jpg", 10) })
        {
            string decoded = workshop.Ffmpeg(
                $"-err_detect crccheck+explode -i {workshop[name]} -pix_fmt rgb24 -f rawvideo", name + ".rgb");
            AssertGradient(RgbImage.From(FrameView.Packed(PixelFormat.Rgb24, 70, 46, File.ReadAllBytes(decoded))), tolerance);
        }
    }

    [Theory]
    [InlineData("gray")]
    [InlineData("monob")]
    [InlineData("pal8")]
    [InlineData("gray16be")]
    [InlineData("ya8")]
    public void AMaskReadsAlikeHoweverItWasSaved(string colours)
    {
        GreyImage mask = ImageFile.ReadGrey(workshop.Ffmpeg(
            $"-f lavfi -i color=s=20x16,format=gbrp,geq=r=255*gte(X\\,8):g=255*gte(X\\,8):b=255*gte(X\\,8) "
            + $"-frames:v 1 -pix_fmt {colours}", "a.png"));

        Assert.Equal(Enumerable.Range(0, 320).Select(i => i % 20 >= 8), mask.Pixels.Select(pixel => pixel != 0));
    }

    [Fact]
    public void TransparentWhiteIsBlackAndDarkBlueIsNot()
    {
        GreyImage mask = ImageFile.ReadGrey(workshop.Ffmpeg(
            "-f lavfi -i color=s=2x2,format=gbrap,geq=r=255*(1-X):g=255*(1-X):b=255-254*X:a=255*X -frames:v 1 -pix_fmt rgba",
                "a.png"));

        Assert.Equal([0, 1, 0, 1], mask.Pixels);
    }

    [Fact]
    public void ALargeMaskAndAY4mStreamSurviveTheRoundTrip()
    {
        byte[] noise = new byte[641 * 481];
        new Random(1).NextBytes(noise);
        using (FileStream png = File.Create(workshop["a.png"]), y4m = File.Create(workshop["a.y4m"]))
        {
            Png.Write(png, FrameView.Packed(PixelFormat.Grey, 641, 481, noise));
            new Y4mWriter(y4m, 12.5).Write(FrameView.Contiguous(PixelFormat.Grey, 600, 481, noise, 641));
        }

        Assert.Equal(noise, ImageFile.ReadGrey(workshop["a.png"]).Pixels);
        using Recording recording = Recording.Open(workshop["a.y4m"], cancellation: Cancellation);
        Assert.True(recording.TryRead(out FrameView frame, out _, Cancellation));
        Assert.True(frame.First.Row(480, 600).SequenceEqual(noise.AsSpan(480 * 641, 600)));
        Assert.Equal(12.5, recording.FramesPerSecond, 2);
    }

    [Theory]
    [InlineData("a.png")]
    [InlineData("a.jpg")]
    [InlineData("a.bmp")]
    public void TruncatedFilesAreRefusedAndMutatedOnesNeverCrash(string name)
    {
        byte[] whole = File.ReadAllBytes(workshop.Ffmpeg(Gradient, name));
        string cut = workshop.Write(name, whole[..^60]);
        Assert.Matches("truncated", Assert.Throws<ImageException>(() => ImageFile.Read(cut)).Message);

        PictureReader reader = new();
        Random random = new(1);
        for (int i = 0; i < 1500; i++)
        {
            if (Record.Exception(() => { reader.Read(workshop.Write(name, Mutate(whole, random, 200))); }) is { } error)
                Assert.IsType<ImageException>(error);
        }
    }

    [Theory]
    [InlineData("a.png")]
    [InlineData("a.jpg")]
    public void OversizedPicturesAreRefused(string name)
    {
        string wide = workshop.Ffmpeg("-f lavfi -i color=s=9000x16 -frames:v 1", name);

        Assert.Matches("too large", Assert.Throws<ImageException>(() => ImageFile.Read(wide)).Message);
    }

    private static void AssertGradient(RgbImage image, int tolerance)
    {
        Assert.Equal((70, 46), (image.Width, image.Height));
        for (int i = 0; i < 70 * 46; i++)
        {
            (int y, int x) = Math.DivRem(i, 70);
            Rgb pixel = image[x, y];
            int error = Math.Max(
                Math.Abs(pixel.Red - 3 * x), Math.Max(Math.Abs(pixel.Green - 5 * y), Math.Abs(pixel.Blue - (200 - x - y))));
            Assert.True(error <= tolerance, $"{pixel} at {x},{y}");
        }
    }
}
