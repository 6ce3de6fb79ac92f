using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Bilinear look-ups at the places where four neighbouring cells land, in any whole grid of one shape.</summary>
[method: MethodImpl(Lanes.Inline)]
internal readonly unsafe struct CellSampler(
    Vector128<int> offsets, Vector128<float> alongX, Vector128<float> alongY, Vector128<float> inside)
{
    /// <summary>All bits set where the cell's centre lands in the picture.</summary>
    public Vector128<float> Inside { get; } = inside;

    /// <summary>Whether the cells land side by side, as under a smooth warp, so that <see cref="SampleRun"/> will do.</summary>
    public bool IsRun
    {
        [MethodImpl(Lanes.Inline)]
        get => offsets == Vector128.Create(offsets.ToScalar()) + Vector128<int>.Indices;
    }

    [MethodImpl(Lanes.Inline)]
    public Vector128<float> SampleRun(in Plane<float> grid)
    {
        float* at = grid.Origin + offsets.ToScalar(), below = at + grid.Stride;
        Vector128<float> upper = Vector128.Load(at), lower = Vector128.Load(below);
        upper += (Vector128.Load(at + 1) - upper) * alongX;
        lower += (Vector128.Load(below + 1) - lower) * alongX;
        return upper + (lower - upper) * alongY;
    }

    [MethodImpl(Lanes.Inline)]
    public Vector128<float> Sample(in Plane<float> grid)
    {
        Vector128<float> upper = Row(grid.Origin);
        return upper + (Row(grid.Origin + grid.Stride) - upper) * alongY;
    }

    [MethodImpl(Lanes.Inline)]
    private Vector128<float> Row(float* origin)
    {
        Vector128<float> lower = Lanes.LoadHalves(origin + offsets[0], origin + offsets[1]).AsSingle();
        Vector128<float> upper = Lanes.LoadHalves(origin + offsets[2], origin + offsets[3]).AsSingle();
        Vector128<float> left = Lanes.Evens(lower, upper);
        return left + (Lanes.Odds(lower, upper) - left) * alongX;
    }
}
