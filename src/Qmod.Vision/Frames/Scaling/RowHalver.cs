using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision;

/// <summary>Averages blocks of 2 by 2 in one pass: the commonest ratio. It touches nothing past the rows' ends.</summary>
internal static unsafe class RowHalver
{
    private const int Block = 16;

    public static void Halve(byte* upper, byte* lower, int outputs, byte* destination)
    {
        if (outputs < Block)
        {
            for (int x = 0; x < outputs; x++)
                destination[x] = (byte)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) >> 2);
            return;
        }

        nint last = outputs - Block;
        for (nint x = 0; x < last; x += Block)
            Average(upper + 2 * x, lower + 2 * x).Store(destination + x);
        Average(upper + 2 * last, lower + 2 * last).Store(destination + last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Average(byte* upper, byte* lower)
    {
        Vector128<ushort> left = SumBlocks(Vector128.Load(upper), Vector128.Load(lower));
        Vector128<ushort> right = SumBlocks(Vector128.Load(upper + 16), Vector128.Load(lower + 16));
        if (AdvSimd.IsSupported)
        {
            return AdvSimd.ShiftRightLogicalRoundedNarrowingUpper(
                AdvSimd.ShiftRightLogicalRoundedNarrowingLower(left, 2), right, 2);
        }

        (left, right) = ((left + Vector128.Create((ushort)2)) >>> 2, (right + Vector128.Create((ushort)2)) >>> 2);
        return Sse2.IsSupported ? Sse2.PackUnsignedSaturate(left.AsInt16(), right.AsInt16()) : Vector128.Narrow(left, right);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> SumBlocks(Vector128<byte> upper, Vector128<byte> lower)
    {
        if (AdvSimd.IsSupported)
            return AdvSimd.AddPairwiseWideningAndAdd(AdvSimd.AddPairwiseWidening(upper), lower);
        if (Ssse3.IsSupported)
        {
            Vector128<sbyte> ones = Vector128<sbyte>.One;
            return (Ssse3.MultiplyAddAdjacent(upper, ones) + Ssse3.MultiplyAddAdjacent(lower, ones)).AsUInt16();
        }

        Vector128<ushort> even = Vector128.Create((ushort)0xFF);
        return (upper.AsUInt16() & even) + (upper.AsUInt16() >>> 8) + (lower.AsUInt16() & even) + (lower.AsUInt16() >>> 8);
    }
}
