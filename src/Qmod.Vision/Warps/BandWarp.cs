namespace Qmod.Vision;

/// <summary>Warps pictures for one band of a box of cells. A result on the stack never leaves the first cache.</summary>
/// <param name="warp">It covers only the box.</param>
public readonly unsafe struct BandWarp(MotionField warp, Box box, Box band)
{
    /// <summary>The band's cells, counted from the box's corner.</summary>
    public Box Within { get; } = band.Shift(-box.Left, -box.Top);

    /// <summary>The memory that one picture of the band needs.</summary>
    public int Bytes => Stride * band.Height * Cells.Side;

    private int Stride => PlanePool.PaddedWidth(band.Width * Cells.Side);

    public Plane<byte> PictureIn(byte* memory) =>
        new(memory, band.Width * Cells.Side, band.Height * Cells.Side, Stride, border: 0);

    /// <summary>The band's part of a picture that covers the box.</summary>
    public Plane<T> PartOf<T>(Plane<T> picture) where T : unmanaged => picture.Window(Within.Scale(Cells.Side));

    public Plane<byte> Apply(Plane<byte> source, byte* memory) => Apply(source, PictureIn(memory));

    public Plane<byte> Apply(Plane<byte> source, Plane<byte> destination)
    {
        Warping.Picture(source, warp.Window(Within), band, destination);
        return destination;
    }

    /// <summary>Sets to 255 the pixels that take more than a fifth of their value from outside the picture.</summary>
    public void MarkUnseen(Plane<byte> picture, Plane<byte> destination)
    {
        (float lastX, float lastY) = (picture.Width - Cells.Side, picture.Height - Cells.Side);
        for (int row = 0; row < band.Height; row++)
        {
            float* shiftX = warp.X.Row(Within.Top + row), shiftY = warp.Y.Row(Within.Top + row);
            for (int column = 0; column < band.Width; column++)
            {
                float left = (band.Left + column) * Cells.Side + shiftX[column];
                float top = (band.Top + row) * Cells.Side + shiftY[column];
                if (left < 0 || top < 0 || left > lastX || top > lastY)
                    MarkCell(left, top, picture, destination.Row(row * Cells.Side) + column * Cells.Side, destination.Stride);
            }
        }
    }

    private static void MarkCell(float left, float top, in Plane<byte> picture, byte* to, int stride)
    {
        const float LeastSeen = 0.785f;
        for (int y = 0; y < Cells.Side; y++, to += stride)
        {
            float down = Seen(top + y, picture.Height);
            for (int x = 0; x < Cells.Side; x++)
                to[x] = down * Seen(left + x, picture.Width) < LeastSeen ? byte.MaxValue : to[x];
        }

        static float Seen(float place, int length) => float.ClampNative(float.MinNative(place + 1, length - place), 0, 1);
    }
}
