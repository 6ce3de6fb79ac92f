namespace Qmod.Vision;

/// <summary>A pooled 4:2:0 picture of even width and height: the form that the detector works on.</summary>
public readonly record struct YuvImage(Plane<byte> Luma, Plane<byte> Blue, Plane<byte> Red)
{
    public int Width => Luma.Width;

    public int Height => Luma.Height;

    public static YuvImage Take(PlanePool pool, int width, int height, int border = 0) => new(
        pool.Take<byte>(width, height, border),
        pool.Take<byte>(width / 2, height / 2, border / 2),
        pool.Take<byte>(width / 2, height / 2, border / 2));

    public FrameView AsFrame() => new(PixelFormat.Yuv420, Width, Height, View(Luma), View(Blue), View(Red));

    private static unsafe PlaneView View(Plane<byte> plane) =>
        new(new ReadOnlySpan<byte>(plane.Origin, plane.Stride * plane.Height), plane.Stride);
}
