using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class NetworkInputTests
{
    private const int Width = 41, Height = 23, Side = 12;

    [Theory]
    [InlineData(PixelFormat.Grey)]
    [InlineData(PixelFormat.Yuv420)]
    [InlineData(PixelFormat.Yuv422)]
    [InlineData(PixelFormat.Yuv444)]
    [InlineData(PixelFormat.Nv12)]
    [InlineData(PixelFormat.Yuyv)]
    [InlineData(PixelFormat.Uyvy)]
    [InlineData(PixelFormat.Rgb24)]
    [InlineData(PixelFormat.Bgr24)]
    public void APartOfAFrameEqualsTheScalarFormula(PixelFormat format) => AtEveryWidth((samples, width, height) =>
    {
        byte[] bytes = new byte[format.PackedSize(Width, Height)];
        samples.Random.NextBytes(bytes);
        bool isFullRange = height % 2 == 0;
        Box part = new(Width - width, Height - 3 * height, Width, Height);
        FrameSample sample = new(2 * Side);
        FeatureMap input = FeatureMap.Take(samples.Pool, Side, 3, FixedPoint.Unit);

        sample.CopyFrom(FrameView.Packed(format, Width, Height, bytes) with { IsFullRange = isFullRange }, part);
        NetworkInput.Fill(sample, input);

        int kept = Math.Min(width, 2 * Side);
        Each(Side, Side * 3, (x, row) =>
        {
            (int y, int channel) = Math.DivRem(row, 3);
            double At(double column, double line) => Rgb(FrameView.Packed(format, Width, Height, bytes), isFullRange,
                part.Left + (int)((Math.Clamp(column, 0, kept - 1) + 0.5) * width / kept),
                part.Top + (int)Math.Clamp(line, 0, part.Height - 1))[channel];
            double u = (x + 0.5) * kept / Side - 0.5, v = (y + 0.5) * part.Height / Side - 0.5;
            double left = Math.Floor(u), top = Math.Floor(v);
            double expected = double.Lerp(double.Lerp(At(left, top), At(left + 1, top), u - left),
                double.Lerp(At(left, top + 1), At(left + 1, top + 1), u - left), v - top);
            Assert.Equal(Math.Clamp(expected / 127.5 - 1, -1, 1), input[x, y][channel] / (double)input.Format.One, 0.001);
        });
    });

    [Fact]
    public void APartBeyondTheFrameOrItsBytesIsRefused()
    {
        FrameSample sample = new(Side);
        byte[] bytes = new byte[16 * 16];

        Assert.Throws<ArgumentOutOfRangeException>(() =>
            sample.CopyFrom(FrameView.Packed(PixelFormat.Grey, 16, 16, bytes), new Box(8, 8, 17, 16)));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            sample.CopyFrom(new FrameView(PixelFormat.Grey, 16, 32, new PlaneView(bytes, 16)), new Box(0, 0, 16, 32)));
    }

    private static double[] Rgb(FrameView frame, bool isFullRange, int x, int y)
    {
        ReadOnlySpan<byte> row = frame.First.Bytes[(y * frame.First.Stride)..];
        ReadOnlySpan<byte> blues = frame.Second.Bytes, reds = frame.Third.Bytes;
        int stride = frame.Second.Stride;
        (double luma, double blue, double red) = frame.Format switch
        {
            PixelFormat.Grey => (row[x], (byte)128, (byte)128),
            PixelFormat.Yuv420 => (row[x], blues[y / 2 * stride + x / 2], reds[y / 2 * stride + x / 2]),
            PixelFormat.Yuv422 => (row[x], blues[y * stride + x / 2], reds[y * stride + x / 2]),
            PixelFormat.Yuv444 => (row[x], blues[y * stride + x], reds[y * stride + x]),
            PixelFormat.Nv12 => (row[x], blues[y / 2 * stride + x / 2 * 2], blues[y / 2 * stride + x / 2 * 2 + 1]),
            PixelFormat.Yuyv => (row[2 * x], row[x / 2 * 4 + 1], row[x / 2 * 4 + 3]),
            PixelFormat.Uyvy => (row[2 * x + 1], row[x / 2 * 4], row[x / 2 * 4 + 2]),
            _ => (row[3 * x], row[3 * x + 1], row[3 * x + 2]),
        };
        if (frame.Format is PixelFormat.Rgb24 or PixelFormat.Bgr24)
            return frame.Format == PixelFormat.Rgb24 ? [luma, blue, red] : [red, blue, luma];

        // From the definition: luma is 0.299 R + 0.587 G + 0.114 B, and chroma is the scaled difference of B or R from it.
        double chromaGain = isFullRange ? 1 : 255 / 224.0;
        luma = isFullRange ? luma : (luma - 16) * 255 / 219;
        (blue, red) = (luma + 2 * (1 - 0.114) * (blue - 128) * chromaGain, luma + 2 * (1 - 0.299) * (red - 128) * chromaGain);
        return [red, (luma - 0.299 * red - 0.114 * blue) / 0.587, blue];
    }
}
