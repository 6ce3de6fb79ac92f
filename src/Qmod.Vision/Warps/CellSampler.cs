using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Bilinear look-ups at the places where four neighbouring cells land, in any whole grid of one shape.</summary>
[method: MethodImpl(Lanes.Inline)]
public readonly unsafe struct CellSampler(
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
        return Blend(Vector128.Load(at), Vector128.Load(below), Vector128.Load(at + 1), Vector128.Load(below + 1));
    }

    [MethodImpl(Lanes.Inline)]
    public Vector128<float> Sample(in Plane<float> grid)
    {
        float* at = grid.Origin, below = at + grid.Stride;
        nint first = offsets[0], second = offsets[1], third = offsets[2], fourth = offsets[3];
        Vector128<float> a = Lanes.LoadHalves(at + first, at + second).AsSingle();
        Vector128<float> b = Lanes.LoadHalves(at + third, at + fourth).AsSingle();
        Vector128<float> c = Lanes.LoadHalves(below + first, below + second).AsSingle();
        Vector128<float> d = Lanes.LoadHalves(below + third, below + fourth).AsSingle();
        return Blend(Lanes.Evens(a, b), Lanes.Evens(c, d), Lanes.Odds(a, b), Lanes.Odds(c, d));
    }

    [MethodImpl(Lanes.Inline)]
    private Vector128<float> Blend(Vector128<float> upper, Vector128<float> lower, Vector128<float> upperRight,
        Vector128<float> lowerRight)
    {
        Vector128<float> across = alongX, down = alongY, upperRise = upperRight - upper, lowerRise = lowerRight - lower;
        (upperRise, lowerRise) = (upperRise * across, lowerRise * across);
        (upper, lower) = (upper + upperRise, lower + lowerRise);
        return upper + (lower - upper) * down;
    }
}
