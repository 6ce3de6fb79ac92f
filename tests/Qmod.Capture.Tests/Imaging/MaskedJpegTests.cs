using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture.Tests;

public class MaskedJpegTests
{
    [Theory]
    [InlineData(PixelFormat.Grey)]
    [InlineData(PixelFormat.Yuv420)]
    [InlineData(PixelFormat.Yuyv)]
    [InlineData(PixelFormat.Rgb24)]
    public void PaintingRowByRowGivesTheFileOfAPaintedCopy(PixelFormat format)
    {
        const int Width = 50, Height = 34;
        byte[] pixels = new byte[format.PackedSize(Width, Height)];
        new Random(1).NextBytes(pixels);
        byte[] mask = [.. Enumerable.Range(0, Width * Height).Select(at => (byte)(at % Width > 30 && at / Width < 20 ? 255 : 0))];
        FrameView frame = FrameView.Packed(format, Width, Height, pixels);
        RgbImage copy = RgbImage.From(frame);
        copy.DrawMask((y, row) => mask.AsSpan(y * Width, Width).CopyTo(row), Rgb.Alarm);

        using MemoryStream expected = new(), actual = new();
        Jpeg.Write(expected, copy.View);
        Jpeg.WriteWithMask(actual, frame, (y, row) => mask.AsSpan(y * Width, Width).CopyTo(row), Rgb.Alarm);
        Assert.Equal(expected.ToArray(), actual.ToArray());
    }
}
