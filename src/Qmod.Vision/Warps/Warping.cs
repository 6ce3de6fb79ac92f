using System.Runtime.CompilerServices;
using static Qmod.Vision.Interpolation;

namespace Qmod.Vision;

/// <summary>Applies and composes warps. A field may cover only a box of cells, whose top left corner is then given.</summary>
public static unsafe class Warping
{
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
                Vector128<float> toX = Vector128.Load(shiftX + column), toY = Vector128.Load(shiftY + column);
                (toX, toY) = (left + toX, top + toY);
                (toX, toY) = (Vector128.MaxNative(toX, lowest), Vector128.MaxNative(toY, lowest));
                (toX, toY) = (Vector128.MinNative(toX, highestX), Vector128.MinNative(toY, highestY));
                (toX, toY) = (toX * (1 << FractionBits), toY * (1 << FractionBits));
                Vector128<int> x = Lanes.Round(toX), y = Lanes.Round(toY);
                Vector128<int> offsets = (y >> FractionBits) * (int)stride + (x >> FractionBits);
                Vector128<int> weights = Weights(x, y);
                TwoCells(origin + offsets[0], origin + offsets[1], stride, weights, to, destinationStride);
                TwoCells(origin + offsets[2], origin + offsets[3], stride,
                    Vector128.Shuffle(weights, Vector128.Create(2, 3, 0, 1)), to + 8, destinationStride);
            }
        }
    }

    /// <summary>The paper's recursion w ← w + v(w): carries a warp one frame further.</summary>
    /// <param name="step">The whole grid's displacement for that frame.</param>
    public static void Compose(MotionField warp, Box cells, MotionField step, MotionField destination)
    {
        Plane<float> stepX = step.X, stepY = step.Y;
        CellSampler* samplers = stackalloc CellSampler[(warp.Columns + 3) / 4];
        for (int row = 0; row < warp.Rows; row++)
        {
            CellLocator.LocateRow(stepX, warp, cells, row, samplers);
            CellSampler* at = samplers;
            float* fromX = warp.X.Row(row), fromY = warp.Y.Row(row), toX = destination.X.Row(row), toY = destination.Y.Row(row);
            for (nint column = 0, columns = warp.Columns; column < columns; column += 4, at++)
            {
                Vector128<float> x, y;
                if (at->IsRun)
                    (x, y) = (at->SampleRun(stepX), at->SampleRun(stepY));
                else
                    (x, y) = (at->Sample(stepX), at->Sample(stepY));
                (Vector128.Load(fromX + column) + x).Store(toX + column);
                (Vector128.Load(fromY + column) + y).Store(toY + column);
            }
        }
    }

    /// <summary>
    /// destination(x) = source(x + v(x)) for a whole grid of values. What comes from outside takes the nearest value.
    /// </summary>
    public static void Values(Plane<float> source, MotionField field, Plane<float> destination)
    {
        CellSampler* samplers = stackalloc CellSampler[(field.Columns + 3) / 4];
        for (int row = 0; row < field.Rows; row++)
        {
            CellLocator.LocateRow(source, field, default, row, samplers);
            SampleRow(source, samplers, destination.Row(row));
        }
    }

    public static void SampleRow(Plane<float> source, CellSampler* at, float* to)
    {
        for (float* end = to + source.Width; to < end; to += 4, at++)
            (at->IsRun ? at->SampleRun(source) : at->Sample(source)).Store(to);
    }

    /// <summary>Zeroes the weights of the cells that the warp takes out of the picture.</summary>
    /// <param name="whole">Any grid of the whole picture.</param>
    public static void DropOutside(MotionField field, Box cells, Plane<float> whole, Plane<float> weights)
    {
        for (int row = 0; row < field.Rows; row++)
        {
            float* shiftX = field.X.Row(row), shiftY = field.Y.Row(row), weight = weights.Row(row);
            CellLocator locator = new(whole, cells.Left, cells.Top + row);
            for (nint column = 0, columns = field.Columns; column < columns; column += 4)
            {
                CellSampler at = locator.Next(Vector128.Load(shiftX + column), Vector128.Load(shiftY + column));
                (Vector128.Load(weight + column) & at.Inside).Store(weight + column);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void TwoCells(byte* first, byte* second, nint stride, Vector128<int> weights, byte* to, nint toStride)
    {
        Vector128<byte> p = Lanes.LoadHalves(first, second), q = Lanes.LoadHalves(first += stride, second += stride);
        Vector128<byte> r = Lanes.LoadHalves(first += stride, second += stride);
        Vector128<byte> s = Lanes.LoadHalves(first += stride, second += stride);
        Vector128<byte> t = Lanes.LoadHalves(first + stride, second + stride);
        Vector128<byte> across = AcrossCells(weights);
        Vector128<short> down = DownCells(weights);
        (p, q, r, s, t) = (PairCells(p), PairCells(q), PairCells(r), PairCells(s), PairCells(t));
        Vector128<short> a = BlendCells(p, across), b = BlendCells(q, across), c = BlendCells(r, across);
        Vector128<short> d = BlendCells(s, across), e = BlendCells(t, across);
        (a, b, c, d, e) = (Halve(a), Halve(b), Halve(c), Halve(d), Halve(e));
        Vector128<short> ab = b - a, bc = c - b, cd = d - c, de = e - d;
        (ab, bc) = (Lanes.MultiplyFraction(ab, down), Lanes.MultiplyFraction(bc, down));
        (cd, de) = (Lanes.MultiplyFraction(cd, down), Lanes.MultiplyFraction(de, down));
        (a, b, c, d) = (a + ab, b + bc, c + cd, d + de);
        Lanes.StoreSixtyFourths(a, to);
        Lanes.StoreSixtyFourths(b, to += toStride);
        Lanes.StoreSixtyFourths(c, to += toStride);
        Lanes.StoreSixtyFourths(d, to + toStride);
    }
}
