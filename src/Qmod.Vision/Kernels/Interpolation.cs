using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision;

/// <summary>
/// Bilinear interpolation of bytes, at fractions of a pixel out of 128, with identical results on NEON and SSE.
/// </summary>
/// <remarks>
/// NEON multiplies eight left pixels and then eight right ones. SSE takes them in pairs, with signed weights that reach −128 but
/// not 128. So the weights' layout and sign, and the sign of a blended row, differ between the two.
/// </remarks>
internal static unsafe class Interpolation
{
    public const int FractionBits = 7;

    private const int One = 1 << FractionBits;

    /// <summary>For each of four positions in fixed point: the left and right weights as bytes, then the lower weight.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<int> Weights(Vector128<int> x, Vector128<int> y)
    {
        Vector128<int> fraction = Vector128.Create(One - 1), right = x & fraction, down = (y & fraction) << 24;
        return AdvSimd.IsSupported
            ? (Vector128.Create(One) - right) | right << 8 | down
            : (right + Vector128.Create(One)) | (-right << 24) >>> 16 | down;
    }

    /// <summary>One of <see cref="Weights"/>, spread for <see cref="Row"/> and <see cref="BetweenRows"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Spread(int weights, out Vector128<byte> left, out Vector128<byte> right, out Vector128<short> down)
    {
        left = AdvSimd.IsSupported ? Vector128.Create((byte)weights) : Vector128.Create((short)weights).AsByte();
        right = AdvSimd.IsSupported ? Vector128.Create((byte)(weights >> 8)) : default;
        down = Vector128.Create((short)(weights >> 16));
    }

    /// <summary>Eight pixels, each blended with the next, in a form that only <see cref="BetweenRows"/> takes.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Row(byte* at, Vector128<byte> left, Vector128<byte> right) => AdvSimd.IsSupported
        ? AdvSimd.MultiplyWideningLowerAndAdd(AdvSimd.MultiplyWideningLower(AdvSimd.LoadVector64(at), left.GetLower()),
            AdvSimd.LoadVector64(at + 1), right.GetLower()).AsInt16()
        : Ssse3.MultiplyAddAdjacent(
            Ssse3.Shuffle(Vector128.Load(at), Vector128.Create((byte)0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8)),
            left.AsSByte());

    /// <returns>The interpolated pixels times 128.</returns>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> BetweenRows(Vector128<short> upper, Vector128<short> lower, Vector128<short> down) =>
        AdvSimd.IsSupported
            ? upper + Lanes.MultiplyFraction(lower - upper, down)
            : Lanes.MultiplyFraction(upper - lower, down) - upper;

    /// <summary>The first two of <see cref="Weights"/>, spread for <see cref="CellRows"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<byte> AcrossCells(Vector128<int> weights) => Lanes.LookUp(weights.AsByte(), AdvSimd.IsSupported
        ? Vector128.Create((byte)0, 0, 0, 0, 4, 4, 4, 4, 1, 1, 1, 1, 5, 5, 5, 5)
        : Vector128.Create((byte)0, 1, 0, 1, 0, 1, 0, 1, 4, 5, 4, 5, 4, 5, 4, 5));

    /// <summary>Their lower weights, as <see cref="Lanes.MultiplyFraction"/> takes them.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> DownCells(Vector128<int> weights) =>
        Lanes.LookUp(weights.AsByte(), Vector128.Create((byte)2, 3, 2, 3, 2, 3, 2, 3, 6, 7, 6, 7, 6, 7, 6, 7)).AsInt16();

    /// <summary>Four pixels from each of two places, each blended with the next, times 64.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> CellRows(byte* first, byte* second, Vector128<byte> across)
    {
        Vector128<byte> pixels = Lanes.LookUp(Lanes.LoadHalves(first, second), AdvSimd.IsSupported
            ? Vector128.Create((byte)0, 1, 2, 3, 8, 9, 10, 11, 1, 2, 3, 4, 9, 10, 11, 12)
            : Vector128.Create((byte)0, 1, 1, 2, 2, 3, 3, 4, 8, 9, 9, 10, 10, 11, 11, 12));
        return AdvSimd.IsSupported
            ? AdvSimd.ShiftRightLogicalRounded(AdvSimd.MultiplyWideningUpperAndAdd(
                AdvSimd.MultiplyWideningLower(pixels.GetLower(), across.GetLower()), pixels, across), 1).AsInt16()
            : Ssse3.MultiplyHighRoundScale(Ssse3.MultiplyAddAdjacent(pixels, across.AsSByte()), Vector128.Create((short)-16384));
    }
}
