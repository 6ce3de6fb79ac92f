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

    /// <summary>One of <see cref="Weights"/>, spread for <see cref="Row"/> and <see cref="Lanes.MultiplyFraction"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Spread(int weights, out Vector128<byte> left, out Vector128<byte> right, out Vector128<short> down)
    {
        left = AdvSimd.IsSupported ? Vector128.Create((byte)weights) : Vector128.Create((short)weights).AsByte();
        right = AdvSimd.IsSupported ? Vector128.Create((byte)(weights >> 8)) : default;
        down = Vector128.Create((short)(weights >> 16));
    }

    /// <summary>Eight pixels, each blended with the next, for <see cref="Rise"/> and <see cref="Raise"/> only.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Row(byte* at, Vector128<byte> left, Vector128<byte> right) => AdvSimd.IsSupported
        ? AdvSimd.MultiplyWideningLowerAndAdd(AdvSimd.MultiplyWideningLower(AdvSimd.LoadVector64(at), left.GetLower()),
            AdvSimd.LoadVector64(at + 1), right.GetLower()).AsInt16()
        : Ssse3.MultiplyAddAdjacent(
            Ssse3.Shuffle(Vector128.Load(at), Vector128.Create((byte)0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8)),
            left.AsSByte());

    /// <summary>From one <see cref="Row"/> to the next, times 128.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Rise(Vector128<short> upper, Vector128<short> lower) =>
        AdvSimd.IsSupported ? lower - upper : upper - lower;

    /// <summary>A <see cref="Row"/>'s pixels times 128, plus a share of its <see cref="Rise"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Raise(Vector128<short> upper, Vector128<short> rise) =>
        AdvSimd.IsSupported ? rise + upper : rise - upper;

    /// <summary>The first two of <see cref="Weights"/>, spread for <see cref="BlendCells"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<byte> AcrossCells(Vector128<int> weights) => Lanes.LookUp(weights.AsByte(), AdvSimd.IsSupported
        ? Vector128.Create((byte)0, 0, 0, 0, 4, 4, 4, 4, 1, 1, 1, 1, 5, 5, 5, 5)
        : Vector128.Create((byte)0, 1, 0, 1, 0, 1, 0, 1, 4, 5, 4, 5, 4, 5, 4, 5));

    /// <summary>Their lower weights, as <see cref="Lanes.MultiplyFraction"/> takes them.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> DownCells(Vector128<int> weights) =>
        Lanes.LookUp(weights.AsByte(), Vector128.Create((byte)2, 3, 2, 3, 2, 3, 2, 3, 6, 7, 6, 7, 6, 7, 6, 7)).AsInt16();

    /// <summary>Puts the bytes from two places, one in each half, in the order that <see cref="BlendCells"/> takes.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<byte> PairCells(Vector128<byte> halves) => Lanes.LookUp(halves, AdvSimd.IsSupported
        ? Vector128.Create((byte)0, 1, 2, 3, 8, 9, 10, 11, 1, 2, 3, 4, 9, 10, 11, 12)
        : Vector128.Create((byte)0, 1, 1, 2, 2, 3, 3, 4, 8, 9, 9, 10, 10, 11, 11, 12));

    /// <summary>Four pixels from each of two places, each blended with the next, for <see cref="Halve"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> BlendCells(Vector128<byte> pairs, Vector128<byte> across) => AdvSimd.IsSupported
        ? AdvSimd.MultiplyWideningUpperAndAdd(AdvSimd.MultiplyWideningLower(pairs.GetLower(), across.GetLower()), pairs, across)
            .AsInt16()
        : Ssse3.MultiplyAddAdjacent(pairs, across.AsSByte());

    /// <returns>The blended pixels times 64.</returns>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Halve(Vector128<short> blended) => AdvSimd.IsSupported
        ? AdvSimd.ShiftRightLogicalRounded(blended, 1)
        : Ssse3.MultiplyHighRoundScale(blended, Vector128.Create((short)-16384));
}
