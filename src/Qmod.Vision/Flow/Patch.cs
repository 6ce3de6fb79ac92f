using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>An 8 × 8 piece of texture in four vectors, to be compared with places at whole pixels.</summary>
internal readonly unsafe struct Patch
{
    private readonly Vector128<byte> rows01, rows23, rows45, rows67;

    [MethodImpl(Lanes.Inline)]
    public Patch(byte* at, nint stride)
    {
        rows01 = Lanes.LoadHalves(at, at + stride);
        rows23 = Lanes.LoadHalves(at += 2 * stride, at + stride);
        rows45 = Lanes.LoadHalves(at += 2 * stride, at + stride);
        rows67 = Lanes.LoadHalves(at += 2 * stride, at + stride);
    }

    /// <summary>The sum of absolute differences from the patch.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Distance(byte* at, nint stride)
    {
        Vector128<ushort> sum = Lanes.AddDifferences(default, rows01, Lanes.LoadHalves(at, at + stride));
        sum = Lanes.AddDifferences(sum, rows23, Lanes.LoadHalves(at += 2 * stride, at + stride));
        sum = Lanes.AddDifferences(sum, rows45, Lanes.LoadHalves(at += 2 * stride, at + stride));
        return Lanes.TotalOfDifferences(Lanes.AddDifferences(sum, rows67, Lanes.LoadHalves(at += 2 * stride, at + stride)));
    }
}
