namespace Qmod.Capture.Tests;

public class OrientationTests
{
    [Theory]
    [InlineData(0, Flip.None, "123456")]
    [InlineData(1, Flip.None, "415263")]
    [InlineData(2, Flip.None, "654321")]
    [InlineData(3, Flip.None, "362514")]
    [InlineData(0, Flip.Horizontal, "321654")]
    [InlineData(0, Flip.Vertical, "456123")]
    [InlineData(1, Flip.Horizontal, "142536")]
    [InlineData(2, Flip.Both, "123456")]
    public void APictureIsRotatedClockwiseAndThenMirrored(int quarterTurns, Flip flip, string expected)
    {
        FrameView frame = FrameView.Packed(PixelFormat.Grey, 3, 2, "123456"u8);

        FrameView turned = new FrameTurner(new Orientation(quarterTurns, flip)).Turn(frame);

        Assert.Equal(
            (quarterTurns % 2 == 0 ? 3 : 2, expected), (turned.Width, System.Text.Encoding.ASCII.GetString(turned.First.Bytes)));
    }

    [Theory]
    [InlineData(PixelFormat.Yuv420, "yuv420p")]
    [InlineData(PixelFormat.Yuv422, "yuv422p")]
    [InlineData(PixelFormat.Nv12, "nv12")]
    [InlineData(PixelFormat.Yuyv, "yuyv422")]
    [InlineData(PixelFormat.Uyvy, "uyvy422")]
    public void EveryLayoutIsTurnedAsFfmpegTurnsIt(PixelFormat format, string name)
    {
        const string Source = "-f lavfi -i color=s=160x48,format=yuv420p,geq=lum=X+Y:cb=9+X:cr=200-X -frames 1 -f rawvideo";
        using Workshop workshop = new();
        byte[] given = File.ReadAllBytes(workshop.Ffmpeg($"{Source} -sws_flags neighbor -pix_fmt {name}", "given"));

        FrameView turned = new FrameTurner(new Orientation(1, Flip.None)).Turn(FrameView.Packed(format, 160, 48, given));

        byte[] bytes = [.. turned.First.Bytes, .. turned.Second.Bytes, .. turned.Third.Bytes];
        Assert.Equal(File.ReadAllBytes(workshop.Ffmpeg($"{Source} -vf transpose=clock", "expected")), bytes);
    }
}
