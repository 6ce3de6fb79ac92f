using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Walks along a row of cells, four at a time, and finds where they land in any whole grid of one shape.</summary>
public unsafe struct CellLocator
{
    private readonly Vector128<float> y, lastX, lastY, stride;
    private Vector128<float> x;

    /// <param name="shape">Any of the grids that will be sampled.</param>
    [MethodImpl(Lanes.Inline)]
    public CellLocator(in Plane<float> shape, int column, int row)
    {
        x = Vector128.Create((float)column) + Lanes.Indices;
        y = Vector128.Create((float)row);
        lastX = Vector128.Create(shape.Width - 1f);
        lastY = Vector128.Create(shape.Height - 1f);
        stride = Vector128.Create((float)shape.Stride);
    }

    /// <summary>The samplers of one row of a field. Found beforehand, they do not keep the look-ups waiting.</summary>
    /// <param name="cells">Where the field lies in <paramref name="shape"/>.</param>
    public static void LocateRow(in Plane<float> shape, in MotionField field, Box cells, int row, CellSampler* destination)
    {
        CellLocator locator = new(shape, cells.Left, cells.Top + row);
        for (float* shiftX = field.X.Row(row), shiftY = field.Y.Row(row), end = shiftX + field.Columns; shiftX < end;
            shiftX += 4, shiftY += 4)
        {
            *destination++ = locator.Next(Vector128.Load(shiftX), Vector128.Load(shiftY));
        }
    }

    [MethodImpl(Lanes.Inline)]
    public CellSampler Next(Vector128<float> shiftX, Vector128<float> shiftY)
    {
        Vector128<float> toX = shiftX * (1f / Cells.Side), toY = shiftY * (1f / Cells.Side);
        (toX, toY) = (x + toX, y + toY);
        Vector128<float> clampedX = Vector128.MaxNative(toX, default), clampedY = Vector128.MaxNative(toY, default);
        (clampedX, clampedY) = (Vector128.MinNative(clampedX, lastX), Vector128.MinNative(clampedY, lastY));
        Vector128<float> left = Vector128.Floor(clampedX), top = Vector128.Floor(clampedY);
        Vector128<float> beyond = Vector128.MaxNative(Vector128.Abs(toX - clampedX), Vector128.Abs(toY - clampedY));
        Skip();
        return new CellSampler(Vector128.ConvertToInt32Native(top * stride + left), clampedX - left, clampedY - top,
            Vector128.LessThan(beyond, Vector128.Create(0.5f)));
    }

    [MethodImpl(Lanes.Inline)]
    public void Skip() => x += Vector128.Create(4f);
}
