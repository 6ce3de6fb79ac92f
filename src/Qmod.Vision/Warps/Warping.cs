using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Applies and composes warps. A field may cover only a box of cells, whose top left corner is then given.</summary>
internal static unsafe class Warping
{
    private const int FractionBits = 7;

    /// <summary>destination(x) = source(x + v(x)), bilinear, with each cell moved as a whole.</summary>
    /// <param name="source">A whole picture with its border extended.</param>
    public static void Picture(Plane<byte> source, MotionField field, Box cells, Plane<byte> destination)
    {
        Vector128<float> lowest = Vector128.Create(-8f);
        Vector128<float> highestX = Vector128.Create((float)source.Width), highestY = Vector128.Create((float)source.Height);
        nint stride = source.Stride, destinationStride = destination.Stride;
        byte* origin = source.Origin;
        for (int row = 0; row < field.Rows; row++)
        {
            float* shiftX = field.X.Row(row), shiftY = field.Y.Row(row);
            byte* to = destination.Row(row * Cells.Side);
            Vector128<float> left = (Lanes.Indices + Vector128.Create((float)cells.Left)) * Cells.Side;
            Vector128<float> top = Vector128.Create((float)((cells.Top + row) * Cells.Side));
            for (nint column = 0, columns = field.Columns; column < columns; column += 4, to += 16, left += Vector128.Create(16f))
            {
                Vector128<int> x = FixedPoint(Lanes.Clamp(left + Vector128.Load(shiftX + column), lowest, highestX));
                Vector128<int> y = FixedPoint(Lanes.Clamp(top + Vector128.Load(shiftY + column), lowest, highestY));
                Vector128<int> offsets = (y >> FractionBits) * (int)stride + (x >> FractionBits);
                Vector128<float> alongX = Fractions(x), alongY = Fractions(y);
                TwoCells(origin + offsets[0], origin + offsets[1], stride,
                    Lanes.ZipLower(alongX, alongX).AsInt16(), Lanes.ZipLower(alongY, alongY).AsInt16(), to, destinationStride);
                TwoCells(origin + offsets[2], origin + offsets[3], stride,
                    Lanes.ZipUpper(alongX, alongX).AsInt16(), Lanes.ZipUpper(alongY, alongY).AsInt16(), to + 8,
                        destinationStride);
            }
        }
    }

    /// <summary>The paper's recursion w ← w + v(w): carries a warp one frame further.</summary>
    /// <param name="step">The whole grid's displacement for that frame.</param>
    public static void Compose(MotionField warp, Box cells, MotionField step, MotionField destination)
    {
        Plane<float> stepX = step.X, stepY = step.Y;
        for (int row = 0; row < warp.Rows; row++)
        {
            float* fromX = warp.X.Row(row), fromY = warp.Y.Row(row), toX = destination.X.Row(row), toY = destination.Y.Row(row);
            for (nint column = 0, columns = warp.Columns; column < columns; column += 4)
            {
                Vector128<float> x = Vector128.Load(fromX + column), y = Vector128.Load(fromY + column);
                CellSampler at = new(stepX, cells.Left + column, cells.Top + row, x, y);
                (x + at.Sample(stepX)).Store(toX + column);
                (y + at.Sample(stepY)).Store(toY + column);
            }
        }
    }

    /// <summary>
    /// destination(x) = source(x + v(x)) for a whole grid of values. What comes from outside takes the nearest value.
    /// </summary>
    public static void Values(Plane<float> source, MotionField field, Plane<float> destination)
    {
        for (int row = 0; row < field.Rows; row++)
        {
            float* shiftX = field.X.Row(row), shiftY = field.Y.Row(row), to = destination.Row(row);
            for (nint column = 0, columns = field.Columns; column < columns; column += 4)
            {
                CellSampler at = new(source, column, row, Vector128.Load(shiftX + column), Vector128.Load(shiftY + column));
                at.Sample(source).Store(to + column);
            }
        }
    }

    /// <summary>Zeroes the weights of the cells that the warp takes out of the picture.</summary>
    /// <param name="whole">Any grid of the whole picture.</param>
    public static void DropOutside(MotionField field, Box cells, Plane<float> whole, Plane<float> weights)
    {
        for (int row = 0; row < field.Rows; row++)
        {
            float* shiftX = field.X.Row(row), shiftY = field.Y.Row(row), weight = weights.Row(row);
            for (nint column = 0, columns = field.Columns; column < columns; column += 4)
            {
                CellSampler at = new(whole, cells.Left + column, cells.Top + row, Vector128.Load(shiftX + column),
                    Vector128.Load(shiftY + column));
                (Vector128.Load(weight + column) & at.Inside).Store(weight + column);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<int> FixedPoint(Vector128<float> position) =>
        Vector128.ConvertToInt32Native(Vector128.Round(position * (1 << FractionBits)));

    /// <summary>Each position's fraction out of 32768, in both halves of its lane.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Fractions(Vector128<int> position)
    {
        Vector128<int> fraction = (position & Vector128.Create((1 << FractionBits) - 1)) << (15 - FractionBits);
        return (fraction | fraction << 16).AsSingle();
    }

    [MethodImpl(Lanes.Inline)]
    private static void TwoCells(byte* first, byte* second, nint stride, Vector128<short> alongX, Vector128<short> alongY,
        byte* to, nint toStride)
    {
        Vector128<short> upper = Across(first, second, alongX);
        for (int row = 0; row < Cells.Side; row++, to += toStride)
        {
            Vector128<short> lower = Across(first += stride, second += stride, alongX);
            Lanes.StoreSixtyFourths(upper + Lanes.MultiplyFraction(lower - upper, alongY), to);
            upper = lower;
        }
    }

    /// <summary>One row of each of two cells, times 64.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<short> Across(byte* first, byte* second, Vector128<short> alongX)
    {
        const byte Zero = 255;
        Vector128<byte> both = Lanes.LoadHalves(first, second);
        Vector128<short> left = Lanes.LookUp(both,
            Vector128.Create(0, Zero, 1, Zero, 2, Zero, 3, Zero, 8, Zero, 9, Zero, 10, Zero, 11, Zero)).AsInt16() << 6;
        Vector128<short> right = Lanes.LookUp(both,
            Vector128.Create(1, Zero, 2, Zero, 3, Zero, 4, Zero, 9, Zero, 10, Zero, 11, Zero, 12, Zero)).AsInt16() << 6;
        return left + Lanes.MultiplyFraction(right - left, alongX);
    }
}
