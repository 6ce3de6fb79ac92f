using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

[module: SkipLocalsInit]

namespace Qmod.Vision;

/// <summary>
/// The operations that <see cref="Vector128"/> lacks or emulates, as NEON and as SSE4.1 instructions with identical results.
/// Kernels are written once, on top of these.
/// </summary>
/// <remarks>
/// The compiler keeps the source's order, and so does a Cortex-A53, which then waits for each result. The hottest kernels
/// therefore take several independent values through each operation before the next, often as a tuple.
/// </remarks>
public static unsafe class Lanes
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static Vector128<float> Indices => Vector128.Create(0f, 1f, 2f, 3f);

    /// <summary>Eight bytes as eight 16-bit lanes.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> LoadWidened(byte* source) => AdvSimd.IsSupported
        ? AdvSimd.ZeroExtendWideningLower(AdvSimd.LoadVector64(source)).AsInt16()
        : Sse41.ConvertToVector128Int16(source);

    /// <summary>Eight bytes less eight others, as 16-bit lanes.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> Difference(byte* left, byte* right) => AdvSimd.IsSupported
        ? AdvSimd.SubtractWideningLower(AdvSimd.LoadVector64(left), AdvSimd.LoadVector64(right)).AsInt16()
        : LoadWidened(left) - LoadWidened(right);

    /// <summary>Eight bytes from each of two places.</summary>
    [MethodImpl(Inline)]
    public static Vector128<byte> LoadHalves(void* lower, void* upper) => AdvSimd.IsSupported
        ? AdvSimd.LoadAndInsertScalar(AdvSimd.LoadVector64((byte*)lower).ToVector128Unsafe().AsUInt64(), 1,
            (ulong*)upper).AsByte()
        : Sse2.LoadHigh(Sse2.LoadScalarVector128((double*)lower), (double*)upper).AsByte();

    /// <summary>Stores eight lanes as bytes, saturating.</summary>
    [MethodImpl(Inline)]
    public static void StoreNarrowed(Vector128<short> value, byte* destination)
    {
        if (AdvSimd.IsSupported)
            AdvSimd.Store(destination, AdvSimd.ExtractNarrowingSaturateUnsignedLower(value));
        else
            Sse2.StoreScalar((long*)destination, Sse2.PackUnsignedSaturate(value, value).AsInt64());
    }

    /// <summary>Stores eight lanes as bytes, divided by 64 and rounded.</summary>
    [MethodImpl(Inline)]
    public static void StoreSixtyFourths(Vector128<short> value, byte* destination)
    {
        if (AdvSimd.IsSupported)
            AdvSimd.Store(destination, AdvSimd.ShiftRightArithmeticRoundedNarrowingSaturateUnsignedLower(value, 6));
        else
            StoreNarrowed(MultiplyFraction(value, Vector128.Create((short)512)), destination);
    }

    [MethodImpl(Inline)]
    public static Vector128<short> NarrowSaturated(Vector128<int> lower, Vector128<int> upper) => AdvSimd.IsSupported
        ? AdvSimd.ExtractNarrowingSaturateUpper(AdvSimd.ExtractNarrowingSaturateLower(lower), upper)
        : Sse2.PackSignedSaturate(lower, upper);

    [MethodImpl(Inline)]
    public static Vector128<byte> AbsoluteDifference(Vector128<byte> left, Vector128<byte> right) => AdvSimd.IsSupported
        ? AdvSimd.AbsoluteDifference(left, right)
        : Sse2.SubtractSaturate(left, right) | Sse2.SubtractSaturate(right, left);

    /// <summary>Adds the absolute differences to some lanes of <paramref name="sum"/>; only the total is defined.</summary>
    [MethodImpl(Inline)]
    public static Vector128<ushort> AddDifferences(Vector128<ushort> sum, Vector128<byte> left, Vector128<byte> right) =>
        AdvSimd.IsSupported
            ? AdvSimd.AddPairwiseWideningAndAdd(sum, AdvSimd.AbsoluteDifference(left, right))
            : sum + Sse2.SumAbsoluteDifferences(left, right);

    [MethodImpl(Inline)]
    public static int TotalOfDifferences(Vector128<ushort> sum) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.AddAcross(sum).ToScalar()
        : (sum.AsInt32() + Sse2.ShiftRightLogical128BitLane(sum, 8).AsInt32()).ToScalar();

    /// <summary>Adds the products to some lanes of <paramref name="sum"/>; only the total is defined.</summary>
    [MethodImpl(Inline)]
    public static Vector128<int> AddProducts(Vector128<int> sum, Vector128<short> left, Vector128<short> right) =>
        AdvSimd.IsSupported
        ? AdvSimd.MultiplyWideningUpperAndAdd(AdvSimd.MultiplyWideningLowerAndAdd(sum, left.GetLower(), right.GetLower()), left,
            right)
        : sum + Sse2.MultiplyAddAdjacent(left, right);

    /// <summary>The same for a value's products with two others and with itself.</summary>
    [MethodImpl(Inline)]
    public static void AddProducts(Vector128<short> value, Vector128<short> x, Vector128<short> y,
        ref Vector128<int> sumX, ref Vector128<int> sumY, ref Vector128<int> squares)
    {
        if (!AdvSimd.IsSupported)
        {
            (sumX, sumY, squares) =
                (AddProducts(sumX, x, value), AddProducts(sumY, y, value), AddProducts(squares, value, value));
            return;
        }

        Vector64<short> lower = value.GetLower(), lowerX = x.GetLower(), lowerY = y.GetLower();
        sumX = AdvSimd.MultiplyWideningUpperAndAdd(sumX, value, x);
        sumY = AdvSimd.MultiplyWideningUpperAndAdd(sumY, value, y);
        squares = AdvSimd.MultiplyWideningUpperAndAdd(squares, value, value);
        sumX = AdvSimd.MultiplyWideningLowerAndAdd(sumX, lower, lowerX);
        sumY = AdvSimd.MultiplyWideningLowerAndAdd(sumY, lower, lowerY);
        squares = AdvSimd.MultiplyWideningLowerAndAdd(squares, lower, lower);
    }

    /// <summary>Adds the products of lanes 2i and 2i+1 to lane i. Each product must fit in 16 bits.</summary>
    [MethodImpl(Inline)]
    public static Vector128<int> AddPairedProducts(Vector128<int> sum, Vector128<short> left, Vector128<short> right) =>
        AdvSimd.IsSupported ? AdvSimd.AddPairwiseWideningAndAdd(sum, left * right) : sum + Sse2.MultiplyAddAdjacent(left, right);

    [MethodImpl(Inline)]
    public static Vector128<int> AddPairs(Vector128<int> lower, Vector128<int> upper) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.AddPairwise(lower, upper) : Ssse3.HorizontalAdd(lower, upper);

    [MethodImpl(Inline)]
    public static Vector128<short> AddPairs(Vector128<short> lower, Vector128<short> upper) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.AddPairwise(lower, upper) : Ssse3.HorizontalAdd(lower, upper);

    /// <summary>The total of each argument's lanes.</summary>
    [MethodImpl(Inline)]
    public static Vector128<int> Totals(Vector128<int> first, Vector128<int> second, Vector128<int> third) =>
        AddPairs(AddPairs(first, second), AddPairs(third, third));

    /// <summary>The sum of the products of lanes 2i and 2i+1 in lane i, however large they are.</summary>
    [MethodImpl(Inline)]
    public static Vector128<int> PairedProducts(Vector128<short> left, Vector128<short> right) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.AddPairwise(
            AdvSimd.MultiplyWideningLower(left.GetLower(), right.GetLower()), AdvSimd.MultiplyWideningUpper(left, right))
        : Sse2.MultiplyAddAdjacent(left, right);

    /// <summary>value × fraction / 32768, rounded.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> MultiplyFraction(Vector128<short> value, Vector128<short> fraction) => AdvSimd.IsSupported
        ? AdvSimd.MultiplyRoundedDoublingSaturateHigh(value, fraction)
        : Ssse3.MultiplyHighRoundScale(value, fraction);

    /// <summary>A number from 0 to just under 1, as <see cref="MultiplyFraction"/> takes it.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> Fraction(float value) => Vector128.Create((short)Math.Min(32767, value * 32768));

    /// <summary>The natural logarithm of a positive number to within 0.06, read off its exponent and fraction bits.</summary>
    [MethodImpl(Inline)]
    public static Vector128<float> RoughLog(Vector128<float> value) =>
        Vector128.ConvertToSingle(value.AsInt32() - Vector128<float>.One.AsInt32()) * (0.6931472f / (1 << 23));

    /// <summary>To the nearest whole number, and halves to the even one.</summary>
    [MethodImpl(Inline)]
    public static Vector128<int> Round(Vector128<float> value) =>
        AdvSimd.IsSupported ? AdvSimd.ConvertToInt32RoundToEven(value) : Sse2.ConvertToVector128Int32(value);

    /// <summary>The sum of the squares of bytes 2i and 2i+1, each under 128, in lane i.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> PairedSquares(Vector128<byte> values) => AdvSimd.Arm64.IsSupported
        ? AdvSimd.Arm64.AddPairwise(
            AdvSimd.MultiplyWideningLower(values.GetLower(), values.GetLower()), AdvSimd.MultiplyWideningUpper(values, values))
            .AsInt16()
        : Ssse3.MultiplyAddAdjacent(values, values.AsSByte());

    /// <summary>Picks bytes by index. An index of 255 gives zero.</summary>
    [MethodImpl(Inline)]
    public static Vector128<byte> LookUp(Vector128<byte> table, Vector128<byte> indices) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.VectorTableLookup(table, indices) : Ssse3.Shuffle(table, indices);

    [MethodImpl(Inline)]
    public static Vector128<float> Evens(Vector128<float> lower, Vector128<float> upper) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipEven(lower, upper) : Sse.Shuffle(lower, upper, 0b10_00_10_00);

    [MethodImpl(Inline)]
    public static Vector128<float> Odds(Vector128<float> lower, Vector128<float> upper) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipOdd(lower, upper) : Sse.Shuffle(lower, upper, 0b11_01_11_01);

    /// <summary>Each lane's left neighbour, with the last of <paramref name="before"/> as the first's.</summary>
    [MethodImpl(Inline)]
    public static Vector128<short> ShiftIn(Vector128<short> before, Vector128<short> values) =>
        AdvSimd.IsSupported ? AdvSimd.ExtractVector128(before, values, 7) : Ssse3.AlignRight(values, before, 14);

    [MethodImpl(Inline)]
    public static Vector128<float> ZipLower(Vector128<float> even, Vector128<float> odd) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(even, odd) : Sse.UnpackLow(even, odd);

    [MethodImpl(Inline)]
    public static Vector128<float> ZipUpper(Vector128<float> even, Vector128<float> odd) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(even, odd) : Sse.UnpackHigh(even, odd);

    [MethodImpl(Inline)]
    public static Vector128<float> Clamp(Vector128<float> value, Vector128<float> low, Vector128<float> high) =>
        Vector128.MinNative(Vector128.MaxNative(value, low), high);

    [MethodImpl(Inline)]
    public static Vector128<short> Clamp(Vector128<short> value, Vector128<short> low, Vector128<short> high) =>
        Vector128.Min(Vector128.Max(value, low), high);

    [MethodImpl(Inline)]
    public static Vector128<float> SquaredLength(Vector128<float> x, Vector128<float> y) => x * x + y * y;

    /// <summary>The total of the lanes, added in one order on every processor.</summary>
    [MethodImpl(Inline)]
    public static float Total(Vector128<float> value) => value[0] + value[1] + (value[2] + value[3]);
}
