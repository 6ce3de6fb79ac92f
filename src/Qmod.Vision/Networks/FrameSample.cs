namespace Qmod.Vision;

internal enum ColourSpace
{
    Rgb,
    FullYuv,
    VideoYuv,
}

/// <summary>
/// A copy of part of a frame, with three bytes a pixel in the frame's own colours. Of a large part it keeps evenly spaced
/// pixels, so that its cost has a limit.
/// </summary>
public sealed class FrameSample(int largestSide)
{
    private const int Channels = NetworkInput.Channels;

    public int Width { get; private set; }

    public int Height { get; private set; }

    internal ColourSpace Colours { get; private set; }

    // With slack for a vector at the end.
    internal byte[] Pixels { get; } = new byte[largestSide * largestSide * Channels + PlanePool.RowQuantum];

    /// <summary>The middle of one of <paramref name="count"/> equal parts of a length.</summary>
    public static int Middle(int index, int count, int length) => (2 * index + 1) * length / (2 * count);

    public void CopyFrom(in FrameView frame, Box part)
    {
        if (part.IsEmpty || part.Intersect(new Box(0, 0, frame.Width, frame.Height)) != part)
            throw new ArgumentOutOfRangeException(nameof(part), part, "It is empty, or not within the frame.");
        PixelFormat format = frame.Format;
        (Width, Height) = (Math.Min(part.Width, largestSide), Math.Min(part.Height, largestSide));
        Colours = format is PixelFormat.Rgb24 or PixelFormat.Bgr24 ? ColourSpace.Rgb
            : frame.IsFullRange ? ColourSpace.FullYuv : ColourSpace.VideoYuv;
        if (format == PixelFormat.Grey)
            Pixels.AsSpan(0, Width * Height * Channels).Fill(128);
        for (int channel = 0; channel < (format == PixelFormat.Grey ? 1 : Channels); channel++)
            CopyChannel(frame, part, channel);
    }

    /// <summary>A channel's plane, its first byte in a row, the bytes between samples, and the halvings of its width.</summary>
    private static (int Plane, int Offset, int Step, int Shift) Layout(PixelFormat format, int channel) => format switch
    {
        PixelFormat.Rgb24 => (0, channel, 3, 0),
        PixelFormat.Bgr24 => (0, 2 - channel, 3, 0),
        PixelFormat.Yuyv => channel == 0 ? (0, 0, 2, 0) : (0, 2 * channel - 1, 4, 1),
        PixelFormat.Uyvy => channel == 0 ? (0, 1, 2, 0) : (0, 2 * channel - 2, 4, 1),
        PixelFormat.Nv12 when channel > 0 => (1, channel - 1, 2, 1),
        PixelFormat.Yuv420 or PixelFormat.Yuv422 when channel > 0 => (channel, 0, 1, 1),
        _ => (channel, 0, 1, 0),
    };

    private unsafe void CopyChannel(in FrameView frame, Box part, int channel)
    {
        (int plane, int offset, int step, int shift) = Layout(frame.Format, channel);
        int rowShift = frame.Format.Rows(plane, 2) == 1 ? 1 : 0;
        Span<int> columns = stackalloc int[Width];
        for (int x = 0; x < Width; x++)
            columns[x] = offset + ((part.Left + Middle(x, Width, part.Width)) >> shift) * step;
        fixed (byte* first = &Pixels[channel])
        {
            byte* pixel = first;
            for (int y = 0; y < Height; y++)
            {
                // The slice checks the borrowed memory up to the last column.
                fixed (byte* row = frame[plane].Row((part.Top + Middle(y, Height, part.Height)) >> rowShift, columns[^1] + 1))
                {
                    foreach (int column in columns)
                    {
                        *pixel = row[column];
                        pixel += Channels;
                    }
                }
            }
        }
    }
}
