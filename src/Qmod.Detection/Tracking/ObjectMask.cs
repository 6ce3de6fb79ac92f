namespace Qmod.Detection;

/// <summary>
/// A copy of an object's mask at the working size, read a row at a time at the input's. It outlasts its frame and its detector.
/// </summary>
public sealed unsafe class ObjectMask
{
    // With a border of one pixel, and slack for a vector at the end.
    private byte[] pixels = [];
    private int workingWidth, workingHeight;
    private Box bounds;

    public int Width { get; private set; }

    public int Height { get; private set; }

    private int Stride => workingWidth + 2;

    /// <summary>It allocates only when it has to grow.</summary>
    /// <param name="mask">From 0 to 255, with its border extended.</param>
    /// <param name="box">Outside it, the mask counts as empty.</param>
    public void CopyFrom(Plane<byte> mask, Box box, int inputWidth, int inputHeight)
    {
        (workingWidth, workingHeight, Width, Height) = (mask.Width, mask.Height, inputWidth, inputHeight);
        bounds = new Box(box.Left * Width / workingWidth, box.Top * Height / workingHeight,
            box.Right * Width / workingWidth, box.Bottom * Height / workingHeight);
        int length = Stride * (workingHeight + 2) + PlanePool.RowQuantum;
        if (pixels.Length < length)
            pixels = new byte[length];
        for (int y = -1; y <= workingHeight; y++)
            new ReadOnlySpan<byte>(mask.Row(y) - 1, Stride).CopyTo(pixels.AsSpan((y + 1) * Stride));
    }

    /// <summary>255 on the object and 0 elsewhere. It interpolates before it thresholds, so that the outline is smooth.</summary>
    public void ReadRow(int y, Span<byte> destination)
    {
        destination[..Width].Clear();
        if (y < bounds.Top || y >= bounds.Bottom)
            return;
        short* blended = stackalloc short[Stride + Vector128<short>.Count], row = blended + 1;
        int fineY = (int)((2L * y + 1) * workingHeight * 64 / Height) - 64;
        Vector128<short> down = Vector128.Create((short)(fineY & 127)), up = Vector128.Create((short)128) - down;
        fixed (byte* upper = &pixels[((fineY >> 7) + 1) * Stride])
        {
            for (int x = 0; x < Stride; x += 8)
                (Lanes.LoadWidened(upper + x) * up + Lanes.LoadWidened(upper + Stride + x) * down).Store(blended + x);
        }

        int stepX = (int)(((long)workingWidth << 16) / Width), fineX = bounds.Left * stepX + stepX / 2 - (1 << 15);
        foreach (ref byte pixel in destination[bounds.Left..bounds.Right])
        {
            int before = row[fineX >> 16], value = before + ((row[(fineX >> 16) + 1] - before) * (fineX >> 8 & 255) >> 8);
            pixel = (byte)((127 * 128 + 64 - value) >> 31);
            fineX += stepX;
        }
    }

    /// <summary>All rows, unpadded.</summary>
    public void Read(Span<byte> destination)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, Width * Height);
        for (int y = 0; y < Height; y++)
            ReadRow(y, destination[(y * Width)..]);
    }
}
