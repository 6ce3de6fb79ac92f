namespace Qmod.Detection;

/// <summary>A region R_n kept from one frame to the next, per pixel and per cell.</summary>
internal sealed unsafe class Region(PlanePool pool, int width, int height)
{
    private readonly Box whole = new(0, 0, width / Cells.Side, height / Cells.Side);

    /// <summary>From 0 to 255, in the whole picture.</summary>
    public Plane<byte> Mask { get; } = pool.TakePicture(width, height);

    /// <summary>Each cell's share of it, in the whole picture.</summary>
    public Plane<float> Share { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>The cells that are mostly in it.</summary>
    public Box Bounds { get; private set; }

    /// <summary>In cells.</summary>
    public float Area { get; private set; }

    public void Clear()
    {
        Mask.Clear();
        Share.Clear();
        (Bounds, Area) = (default, 0);
    }

    public void Set(Plane<byte> mask)
    {
        mask.CopyTo(Mask);
        Resampling.ToCells(Mask, Share);
        Area = Grid.Sum(Share);
        Box bounds = default;
        for (int row = 0; row < whole.Height; row++)
        {
            float* share = Share.Row(row);
            for (int column = 0; column < whole.Width; column += 4)
            {
                uint inside =
                    Vector128.GreaterThan(Vector128.Load(share + column), Vector128.Create(0.4f)).ExtractMostSignificantBits();
                if (inside != 0)
                {
                    bounds = bounds.Union(
                        new Box(column + (int)uint.TrailingZeroCount(inside), row, column + (int)uint.Log2(inside) + 1, row + 1));
                }
            }
        }

        Bounds = bounds;
    }

    /// <summary>
    /// The paper's R_{i+1} = w(R_i). The next descent of E_seg adds what has come into view, and drops what was uncovered.
    /// </summary>
    public void Propagate(MotionField backward, Plane<byte> scratch)
    {
        Warping.Picture(Mask, backward, whole, scratch);
        Set(scratch);
    }
}
