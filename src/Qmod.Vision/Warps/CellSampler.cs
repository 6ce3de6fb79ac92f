using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Bilinear look-ups at the places where four neighbouring cells land, in any whole grid of one shape.</summary>
internal readonly unsafe struct CellSampler
{
    private readonly nint first, second, third, fourth;
    private readonly Vector128<float> alongX, alongY;

    /// <param name="shape">Any of the grids that will be sampled.</param>
    /// <param name="column">Of the first of the four cells.</param>
    [MethodImpl(Lanes.Inline)]
    public CellSampler(in Plane<float> shape, nint column, int row, Vector128<float> shiftX, Vector128<float> shiftY)
    {
        Vector128<float> x = Vector128.Create((float)column) + Lanes.Indices + shiftX * (1f / Cells.Side);
        Vector128<float> y = Vector128.Create((float)row) + shiftY * (1f / Cells.Side);
        Vector128<float> clampedX = Lanes.Clamp(x, default, Vector128.Create(shape.Width - 1f));
        Vector128<float> clampedY = Lanes.Clamp(y, default, Vector128.Create(shape.Height - 1f));
        Vector128<float> left = Vector128.Floor(clampedX), top = Vector128.Floor(clampedY);
        Vector128<int> offsets = Vector128.ConvertToInt32Native(top * shape.Stride + left);
        alongX = clampedX - left;
        alongY = clampedY - top;
        first = offsets[0];
        second = offsets[1];
        third = offsets[2];
        fourth = offsets[3];
        Inside = Vector128.LessThan(
            Vector128.MaxNative(Vector128.Abs(x - clampedX), Vector128.Abs(y - clampedY)), Vector128.Create(0.5f));
    }

    /// <summary>All bits set where the cell's centre lands in the picture.</summary>
    public Vector128<float> Inside { get; }

    [MethodImpl(Lanes.Inline)]
    public Vector128<float> Sample(in Plane<float> grid)
    {
        Vector128<float> upper = Row(grid.Origin);
        return upper + (Row(grid.Origin + grid.Stride) - upper) * alongY;
    }

    [MethodImpl(Lanes.Inline)]
    private Vector128<float> Row(float* origin)
    {
        Vector128<float> lower = Lanes.LoadHalves(origin + first, origin + second).AsSingle();
        Vector128<float> upper = Lanes.LoadHalves(origin + third, origin + fourth).AsSingle();
        Vector128<float> left = Lanes.Evens(lower, upper);
        return left + (Lanes.Odds(lower, upper) - left) * alongX;
    }
}
