using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>The 8 × 8 patches around one row of cells, prepared so that each can be compared with many places.</summary>
/// <remarks>A patch shares half of its pixels with each neighbour, so the work is done in strips that are half as high.</remarks>
internal unsafe ref struct PatchRow
{
    public const int Side = 8;

    /// <summary>How far a patch reaches beyond its cell.</summary>
    public const int Margin = (Side - Cells.Side) / 2;

    /// <summary>Differences carry this many bits below a texture level.</summary>
    private const int FractionBits = 3, DroppedBits = Interpolation.FractionBits - FractionBits;

    /// <summary>Turns the sums of <see cref="Linearise"/> into means. The slopes span two pixels.</summary>
    public const float SlopeScale = 1f / (2 * Side * Side << FractionBits), SquareScale = 1f / (Side * Side << 2 * FractionBits);

    // A strip has three lines for each row of pixels: levels, and slopes along x and y. Its last two hold the blocks' sums.
    private const int StripLines = 3 * Cells.Side + 2;

    private readonly nint stride, line, start, end;
    private byte* pixels;
    private short* upper, lower;

    /// <summary>Stands just above the first row, to which <see cref="Advance"/> then moves it.</summary>
    /// <param name="cells">Those whose patches are wanted. They start at a whole vector.</param>
    /// <param name="memory">Of <see cref="MemoryFor"/> elements.</param>
    public PatchRow(in Plane<byte> picture, Box cells, short* memory)
    {
        (stride, line) = (picture.Stride, LineLength(picture.Width));
        (start, end) = (cells.Left * Cells.Side, LineLength(cells.Right * Cells.Side));
        pixels = picture.Row((cells.Top - 2) * Cells.Side - Margin) - Margin;
        upper = memory;
        lower = memory + StripLines * line;
        Advance();
    }

    public static int MemoryFor(int width) => 2 * StripLines * LineLength(width);

    public void Advance()
    {
        short* strip = upper;
        upper = lower;
        lower = strip;
        pixels += Cells.Side * stride;
        for (nint x = start; x < end; x += 16)
        {
            Prepare(pixels + Cells.Side * stride + x, strip + x, out Vector128<int> xx, out Vector128<int> xy,
                out Vector128<int> yy);
            Prepare(pixels + Cells.Side * stride + x + 8, strip + x + 8, out Vector128<int> nextXX, out Vector128<int> nextXY,
                out Vector128<int> nextYY);
            Lanes.AddPairs(xx, nextXX).Store(BlockSums(strip, 0) + x / Cells.Side);
            Lanes.AddPairs(xy, nextXY).Store(BlockSums(strip, 1) + x / Cells.Side);
            Lanes.AddPairs(yy, nextYY).Store(BlockSums(strip, 2) + x / Cells.Side);
        }
    }

    /// <summary>For four patches, the mean of a product of slopes: 0 for xx, 1 for xy and 2 for yy.</summary>
    [MethodImpl(Lanes.Inline)]
    public readonly Vector128<float> Curvature(nint column, int product)
    {
        int* above = BlockSums(upper, product) + column, below = BlockSums(lower, product) + column;
        Vector128<int> sums =
            Vector128.Load(above) + Vector128.Load(above + 1) + Vector128.Load(below) + Vector128.Load(below + 1);
        return Vector128.ConvertToSingle(sums) * (1f / (4 * Side * Side));
    }

    [MethodImpl(Lanes.Inline)]
    public readonly Patch PatchAt(nint column) => new(pixels + column * Cells.Side, stride);

    /// <summary>Sums of d × slope x, d × slope y and d², with d the difference from a patch at a place between pixels.</summary>
    /// <param name="at">In a picture of the same size.</param>
    /// <param name="weights">One of <see cref="Interpolation.Weights"/>.</param>
    [MethodImpl(Lanes.Inline)]
    public readonly Vector128<int> Linearise(nint column, byte* at, int weights)
    {
        Interpolation.Spread(weights, out Vector128<byte> left, out Vector128<byte> right, out Vector128<short> down);
        Vector128<short> above = Interpolation.Row(at, left, right);
        Vector128<int> sumX = default, sumY = default, squares = default;
        nint step = stride, next = line;
        short* levels = upper + column * Cells.Side;
        for (int half = 0; half < 2; half++, levels = lower + column * Cells.Side)
        {
            for (int pair = 0; pair < 2; pair++, at += 2 * step)
            {
                Vector128<short> middle = Interpolation.Row(at + step, left, right);
                Vector128<short> below = Interpolation.Row(at + 2 * step, left, right);
                short* nextLevels = levels + 3 * next;
                Vector128<short> first = Interpolation.Rise(above, middle), second = Interpolation.Rise(middle, below);
                Vector128<short> firstLevels = Vector128.Load(levels), secondLevels = Vector128.Load(nextLevels);
                (first, second) = (Lanes.MultiplyFraction(first, down), Lanes.MultiplyFraction(second, down));
                (first, second) = (Interpolation.Raise(above, first), Interpolation.Raise(middle, second));
                (first, second) = (first >> DroppedBits, second >> DroppedBits);
                (first, second) = (first - firstLevels, second - secondLevels);
                Lanes.AddProducts(first, Vector128.Load(levels + next), Vector128.Load(levels + 2 * next),
                    ref sumX, ref sumY, ref squares);
                Lanes.AddProducts(second, Vector128.Load(nextLevels + next), Vector128.Load(nextLevels + 2 * next),
                    ref sumX, ref sumY, ref squares);
                above = below;
                levels = nextLevels + 3 * next;
            }
        }

        return Lanes.Totals(sumX, sumY, squares);
    }

    private static int LineLength(int width) => PlanePool.PaddedWidth(width) + PlanePool.RowQuantum;

    [MethodImpl(Lanes.Inline)]
    private readonly int* BlockSums(short* strip, int product) => (int*)(strip + 3 * Cells.Side * line + product * (line >> 1));

    [MethodImpl(Lanes.Inline)]
    private readonly void Prepare(byte* at, short* to, out Vector128<int> xx, out Vector128<int> xy, out Vector128<int> yy)
    {
        xx = xy = yy = default;
        nint step = stride, next = line;
        Vector128<short> above = Lanes.LoadWidened(at - step), middle = Lanes.LoadWidened(at);
        for (int row = 0; row < Cells.Side; row++, at += step, to += 3 * next)
        {
            Vector128<short> below = Lanes.LoadWidened(at + step);
            Vector128<short> alongX = Lanes.Difference(at + 1, at - 1), alongY = below - above;
            (middle << FractionBits).Store(to);
            alongX.Store(to + next);
            alongY.Store(to + 2 * next);
            xx += Lanes.PairedProducts(alongX, alongX);
            xy += Lanes.PairedProducts(alongX, alongY);
            yy += Lanes.PairedProducts(alongY, alongY);
            above = middle;
            middle = below;
        }
    }
}
