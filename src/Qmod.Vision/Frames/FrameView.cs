namespace Qmod.Vision;

/// <summary>One plane of a borrowed frame: its bytes, and the bytes from one row to the next.</summary>
public readonly ref struct PlaneView(ReadOnlySpan<byte> bytes, int stride)
{
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public int Stride { get; } = stride;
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
}
