namespace Qmod.Vision;

/// <summary>One plane of a borrowed frame: its bytes, and the bytes from one row to the next.</summary>
public readonly ref struct PlaneView(ReadOnlySpan<byte> bytes, int stride)
{
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public int Stride { get; } = stride;

    public ReadOnlySpan<byte> Row(int y, int length) => Bytes.Slice(y * Stride, length);
}

/// <summary>A picture in someone else's memory, in the layout that its source gave it.</summary>
public readonly ref struct FrameView(
    PixelFormat format, int width, int height, PlaneView first, PlaneView second = default, PlaneView third = default)
{
    public PixelFormat Format { get; } = format;

    public int Width { get; } = width;

    public int Height { get; } = height;

    public PlaneView First { get; } = first;

    public PlaneView Second { get; } = second;

    public PlaneView Third { get; } = third;

    /// <summary>Luma runs from 0 to 255, as in JPEG, and not from 16 to 235, as in video. RGB always does.</summary>
    public bool IsFullRange { get; init; }

    /// <summary>
    /// A healthy source may have given the last picture again, as an encoder does for a still scene between its key frames.
    /// </summary>
    public bool MayRepeat { get; init; }

    /// <summary>A pixel's width over its height, where the source states that.</summary>
    public double PixelAspect { get; init; } = 1;

    public PlaneView this[int plane] => plane switch { 0 => First, 1 => Second, _ => Third };

    /// <summary>A frame whose rows and planes follow one another without padding.</summary>
    public static FrameView Packed(PixelFormat format, int width, int height, ReadOnlySpan<byte> bytes) =>
        Contiguous(format, width, height, bytes, format.RowBytes(0, width));

    /// <summary>A frame whose planes follow one another. Chroma rows are padded in proportion to the first plane's.</summary>
    public static FrameView Contiguous(PixelFormat format, int width, int height, ReadOnlySpan<byte> bytes, int stride)
    {
        PlaneView first = new(bytes[..(stride * height)], stride);
        if (format.PlaneCount() == 1)
            return new FrameView(format, width, height, first);

        int chromaStride = format.RowBytes(1, stride), chromaSize = chromaStride * format.Rows(1, height);
        PlaneView second = new(bytes.Slice(stride * height, chromaSize), chromaStride);
        PlaneView third = format.PlaneCount() == 3
            ? new(bytes.Slice(stride * height + chromaSize, chromaSize), chromaStride)
            : default;
        return new FrameView(format, width, height, first, second, third);
    }
}
