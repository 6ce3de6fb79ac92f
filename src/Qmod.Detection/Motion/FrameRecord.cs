namespace Qmod.Detection;

/// <summary>A frame i in the window, with everything that is computed once for the pair (i, i − 1).</summary>
internal sealed class FrameRecord(PlanePool pool, int width, int height)
{
    /// <summary>The pyramid level whose pixels are cells.</summary>
    public const int CellLevel = 2;

    public long Frame { get; private set; }

    public TimeSpan Time { get; private set; }

    /// <summary>Luma, blue and red, all at the working size.</summary>
    public Plane<byte>[] Colour { get; } =
        [pool.TakePicture(width, height), pool.TakePicture(width, height), pool.TakePicture(width, height)];

    public Plane<byte> Texture { get; } = pool.TakePicture(width, height);

    /// <summary>The picture at one value a cell: its coarse texture, blue and red.</summary>
    public Plane<float>[] Coarse { get; } =
        [.. Enumerable.Range(0, 3).Select(_ => pool.TakeGrid(width / Cells.Side, height / Cells.Side))];

    /// <summary>The dense warp w^NL, backward to the frame before.</summary>
    public MotionField Flow { get; } = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>The null hypothesis's warp w^null, backward to the frame before.</summary>
    public MotionField NullWarp { get; } = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>Per cell, how much of Res^null the dense warp takes away: from −1 to 1.</summary>
    public Plane<float> Gain { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>The mean of Res^NL over the picture.</summary>
    public float MeanResidual { get; set; }

    public float MeanSquaredResidual { get; set; }

    public void Store(YuvImage picture, TexturePyramid texture, long frame, TimeSpan time)
    {
        (Frame, Time) = (frame, time);
        texture[0].CopyTo(Texture);
        Texture.ExtendBorder();
        picture.Luma.CopyTo(Colour[0]);
        picture.Blue.ExtendBorder();
        picture.Red.ExtendBorder();
        Resampling.Double(picture.Blue, Colour[1]);
        Resampling.Double(picture.Red, Colour[2]);
        foreach (Plane<byte> channel in Colour)
            channel.ExtendBorder();
        Resampling.ToFloats(texture[CellLevel], Coarse[0]);
        Resampling.ToCells(Colour[1], Coarse[1]);
        Resampling.ToCells(Colour[2], Coarse[2]);
    }

    public FrameView AsFrame() => new(PixelFormat.Yuv444, width, height, View(Colour[0]), View(Colour[1]), View(Colour[2]));

    private static unsafe PlaneView View(Plane<byte> plane) =>
        new(new ReadOnlySpan<byte>(plane.Origin, plane.Stride * plane.Height), plane.Stride);
}
