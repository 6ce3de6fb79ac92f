using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Qmod.Vision;

/// <summary>Sixteen 16-bit running sums of bytes times weights in 1/256.</summary>
/// <remarks>
/// NEON multiplies and widens in one instruction, so it keeps the lower and upper eight. Elsewhere a mask and a shift
/// are the cheapest way to widen, so the even and the odd bytes are kept.
/// </remarks>
internal struct WeightedBytes(ushort bias)
{
    private Vector128<ushort> first = Vector128.Create(bias), second = Vector128.Create(bias);

    /// <summary>Prepares a weight below 256 for <see cref="Add"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Weight(ushort weight) =>
        AdvSimd.Arm64.IsSupported ? Vector128.Create((byte)weight) : Vector128.Create(weight).AsByte();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector128<byte> bytes, Vector128<byte> weight)
    {
        if (AdvSimd.Arm64.IsSupported)
        {
            // Upper first: GetLower costs a register copy unless it is the last use.
            second = AdvSimd.MultiplyWideningUpperAndAdd(second, bytes, weight);
            first = AdvSimd.MultiplyWideningLowerAndAdd(first, bytes.GetLower(), weight.GetLower());
        }
        else
        {
            first += (bytes.AsUInt16() & Vector128.Create((ushort)0xFF)) * weight.AsUInt16();
            second += (bytes.AsUInt16() >>> 8) * weight.AsUInt16();
        }
    }

    /// <summary>The sums divided by 256 and rounded down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector128<byte> ToBytes() => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.UnzipOdd(first.AsByte(), second.AsByte())
        : ((first >>> 8) | (second & Vector128.Create((ushort)0xFF00))).AsByte();
}
