namespace Qmod.Vision.Tests;

public class FrameScalerTests
{
    public static TheoryData<PixelFormat> Formats => [.. Enum.GetValues<PixelFormat>()];

    [Theory]
    [MemberData(nameof(Formats))]
    public void MatchesTheReferenceAtEveryWidthWithoutReadingOutside(PixelFormat format)
    {
        for (int width = 1; width <= 140; width++)
            Compare(format, width, 1 + width * 7 % 23, 34, 6, padding: width % 5, isFullRange: width % 3 == 0);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void MatchesTheReferenceAtCameraWidths(PixelFormat format)
    {
        foreach (int width in new[] { 176, 320, 640, 780, 853, 1280, 1920, 3840 })
            Compare(format, width, width * 4 / 320, 320, 4, padding: width == 780 ? 52 : 0, isFullRange: false);
    }

    [Theory]
    [InlineData(320, 240)]
    [InlineData(333, 251)]
    [InlineData(1920, 1080)]
    [InlineData(100, 75)]
    public void AFlatPictureStaysExactlyFlat(int width, int height)
    {
        using PlanePool pool = new();
        YuvImage image = YuvImage.Take(pool, 320, 240);
        FrameScaler scaler = new(pool, width, height, 320, 240);
        byte[] bytes = new byte[PixelFormat.Yuyv.PackedSize(width, height)];
        foreach (byte level in new byte[] { 0, 1, 127, 255 })
        {
            Array.Fill(bytes, level);
            scaler.Scale(FrameView.Packed(PixelFormat.Yuyv, width, height, bytes), image);
            Assert.All(Enumerable.Range(0, 240), y => Assert.False(
                image.Luma.RowSpan(y).ContainsAnyExcept(level) || image.Red.RowSpan(y / 2).ContainsAnyExcept(level)));
        }
    }

    [Fact]
    public void TheSameSizeIsACopy()
    {
        using PlanePool pool = new();
        YuvImage image = YuvImage.Take(pool, 70, 10, border: 4);
        byte[] bytes = new byte[PixelFormat.Yuv420.PackedSize(70, 10)];
        new Random(1).NextBytes(bytes);
        FrameView frame = FrameView.Packed(PixelFormat.Yuv420, 70, 10, bytes);

        new FrameScaler(pool, 70, 10, 70, 10).Scale(frame, image);

        for (int y = 0; y < 10; y++)
        {
            Assert.True(frame.First.Row(y, 70).SequenceEqual(image.Luma.RowSpan(y)));
            Assert.True(frame.Second.Row(y / 2, 35).SequenceEqual(image.Blue.RowSpan(y / 2)));
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AllocatesNothing(PixelFormat format)
    {
        using PlanePool pool = new();
        YuvImage image = YuvImage.Take(pool, 64, 48);
        FrameScaler scaler = new(pool, 201, 151, 64, 48);
        FrameView frame = FrameView.Packed(format, 201, 151, new byte[format.PackedSize(201, 151)]);
        scaler.Scale(frame, image);
        (long managed, long pooled) = (GC.GetAllocatedBytesForCurrentThread(), pool.Bytes);

        scaler.Scale(frame, image);

        Assert.Equal(managed, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(pooled, pool.Bytes);
    }

    [Theory]
    [InlineData(32, 32, 32 * 32 - 1)]
    [InlineData(32, 31, 32 * 32)]
    [InlineData(32, -32, 32 * 32)]
    [InlineData(33, 33, 33 * 32)]
    public void RefusesAFrameThatDoesNotFit(int width, int stride, int length)
    {
        using PlanePool pool = new();
        FrameScaler scaler = new(pool, 32, 32, 16, 16);

        Assert.Throws<ArgumentException>(() => scaler.Scale(
            new FrameView(PixelFormat.Grey, width, 32, new PlaneView(new byte[length], stride)), YuvImage.Take(pool, 16, 16)));
    }

    private static void Compare(
        PixelFormat format, int width, int height, int outputWidth, int outputHeight, int padding, bool isFullRange)
    {
        int capacity = (3 * width + 4 + padding) * height;
        using GuardedBytes first = new(capacity), second = new(capacity), third = new(capacity);
        using PlanePool pool = new();
        YuvImage image = YuvImage.Take(pool, outputWidth, outputHeight);
        FrameScaler scaler = new(pool, width, height, outputWidth, outputHeight);
        Random random = new(width);
        foreach (bool atEnd in new[] { false, true })
        {
            FrameView frame =
                new(format, width, height, Noise(first, 0), Noise(second, 1), Noise(third, 2)) { IsFullRange = isFullRange };
            scaler.Scale(frame, image);

            Plane<byte>[] planes = [image.Luma, image.Blue, image.Red];
            for (int channel = 0; channel < 3; channel++)
            {
                double[,] expected = ReferenceScaler.Scale(frame, channel, outputWidth, outputHeight);
                Plane<byte> actual = planes[channel];
                double[] errors = [.. Enumerable.Range(0, expected.Length).Select(
                    i => actual[i % actual.Width, i / actual.Width] - expected[i / actual.Width, i % actual.Width])];
                // On white noise: up to four roundings to 8 bits, and weights that are themselves 8 bits.
                double worst = errors.Max(Math.Abs), mean = errors.Average(Math.Abs);
                Assert.True(worst < 2.5 && mean < 1, $"{width}x{height}, channel {channel}: worst error {worst}, mean {mean}");
            }

            PlaneView Noise(GuardedBytes memory, int plane)
            {
                if (plane >= format.PlaneCount())
                    return default;
                int rowBytes = format.RowBytes(plane, width);
                Span<byte> bytes = memory.Take((format.Rows(plane, height) - 1) * (rowBytes + padding) + rowBytes, atEnd);
                random.NextBytes(bytes);
                return new PlaneView(bytes, rowBytes + padding);
            }
        }
    }
}
