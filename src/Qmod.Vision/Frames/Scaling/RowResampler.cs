using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision;

/// <summary>The horizontal pass, at any ratio. Both rows must be pooled: it reads and writes whole vectors.</summary>
/// <remarks>
/// Each output gets the same power-of-two number of byte lanes, one for each tap. A table look-up puts input bytes in
/// their lanes, one multiplication weighs sixteen of them, and a tree of pairwise additions folds lanes into outputs.
/// </remarks>
internal sealed unsafe class RowResampler
{
    private const int VectorBytes = 16;

    private readonly Gather* gathers;
    private readonly int lanes;

    public RowResampler(PlanePool pool, AxisTaps taps)
    {
        Taps = taps;
        lanes = 2;
        while (!Fits(taps, lanes))
            lanes *= 2;
        int count = PlanePool.PaddedWidth(taps.Outputs) * lanes / VectorBytes;
        gathers = pool.Take<Gather>(count, 1).Origin;
        for (int output = 0; output < taps.Outputs; output++)
            Plan(output);
    }

    private interface IFold
    {
        /// <summary>Eight outputs, in 1/256, from <c>lanes / 2</c> gathers.</summary>
        static abstract Vector128<ushort> Sum(byte* row, Gather* gathers, int lanes);
    }

    public AxisTaps Taps { get; }

    public void Resample(byte* row, byte* destination)
    {
        if (Taps.IsCopy)
            new ReadOnlySpan<byte>(row, Taps.Outputs).CopyTo(new Span<byte>(destination, Taps.Outputs));
        else if (lanes == 2)
            Resample<TwoLanes>(row, destination);
        else if (lanes == 4)
            Resample<FourLanes>(row, destination);
        else if (lanes == 8)
            Resample<EightLanes>(row, destination);
        else
            Resample<ManyLanes>(row, destination);
    }

    // Every output must have a lane for each tap, and the outputs that share a vector must read within one load.
    private static bool Fits(AxisTaps taps, int lanes)
    {
        int sharing = Math.Max(1, VectorBytes / lanes);
        for (int output = 0; output < taps.Outputs; output++)
        {
            int count = taps.Weights(output).Length, reach = taps.First(output) + count - taps.First(output / sharing * sharing);
            if (count > lanes || (sharing > 1 && reach > VectorBytes))
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> AddPairs(Vector128<ushort> left, Vector128<ushort> right)
    {
        if (AdvSimd.Arm64.IsSupported)
            return AdvSimd.Arm64.AddPairwise(left, right);
        if (Ssse3.IsSupported)
            return Ssse3.HorizontalAdd(left.AsInt16(), right.AsInt16()).AsUInt16();
        return Vector128.Narrow(left.AsUInt32() + (left.AsUInt32() >>> 16), right.AsUInt32() + (right.AsUInt32() >>> 16));
    }

    private void Plan(int output)
    {
        ReadOnlySpan<ushort> weights = Taps.Weights(output);
        // 256 does not fit a byte, so a lone tap is taken twice at half the weight.
        bool isLone = weights.Length == 1;
        for (int tap = 0; tap < Math.Max(2, weights.Length); tap++)
        {
            int input = Taps.First(output) + (isLone ? 0 : tap);
            (int index, int lane) = Math.DivRem(output * lanes + tap, VectorBytes);
            ref Gather gather = ref gathers[index];
            if (lane == 0)
                gather.Offset = input;
            gather.Picks = gather.Picks.WithElement(lane, (byte)(input - gather.Offset));
            gather.Weights = gather.Weights.WithElement(lane, (byte)(isLone ? AxisTaps.One / 2 : weights[tap]));
        }
    }

    private void Resample<TFold>(byte* row, byte* destination) where TFold : struct, IFold
    {
        int laneCount = lanes;
        nint half = laneCount / 2;
        // x86 multiplies unsigned weights by signed pixels, so its pixels are offset by 128, and its sums by 128 * 256.
        Vector128<ushort> rounding = Vector128.Create((ushort)(Ssse3.IsSupported ? 128 + 128 * AxisTaps.One : 128));
        Gather* next = gathers;
        for (byte* end = destination + Taps.Outputs; destination < end; destination += VectorBytes, next += laneCount)
        {
            Vector128<ushort> lower = TFold.Sum(row, next, laneCount) + rounding;
            Vector128<ushort> upper = TFold.Sum(row, next + half, laneCount) + rounding;
            Interleaving.OddBytes(lower.AsByte(), upper.AsByte()).Store(destination);
        }
    }

    /// <summary>One load from the input row, the byte of it that each lane takes, and the lane's weight.</summary>
    private struct Gather
    {
        public Vector128<byte> Picks, Weights;
        public nint Offset;
    }

    private readonly struct TwoLanes : IFold
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<ushort> Sum(byte* row, Gather* gathers, int lanes)
        {
            Vector128<byte> pixels = Vector128.ShuffleNative(Vector128.Load(row + gathers->Offset), gathers->Picks);
            Vector128<byte> weights = gathers->Weights;
            if (Ssse3.IsSupported)
                return Ssse3.MultiplyAddAdjacent(weights, (pixels ^ Vector128.Create((byte)128)).AsSByte()).AsUInt16();
            if (AdvSimd.Arm64.IsSupported)
            {
                Vector128<ushort> upper = AdvSimd.MultiplyWideningUpper(pixels, weights);
                return AddPairs(AdvSimd.MultiplyWideningLower(pixels.GetLower(), weights.GetLower()), upper);
            }

            return AddPairs(
                Vector128.WidenLower(pixels) * Vector128.WidenLower(weights),
                Vector128.WidenUpper(pixels) * Vector128.WidenUpper(weights));
        }
    }

    private readonly struct FourLanes : IFold
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<ushort> Sum(byte* row, Gather* gathers, int lanes) =>
            AddPairs(TwoLanes.Sum(row, gathers, 2), TwoLanes.Sum(row, gathers + 1, 2));
    }

    private readonly struct EightLanes : IFold
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector128<ushort> Sum(byte* row, Gather* gathers, int lanes) =>
            AddPairs(FourLanes.Sum(row, gathers, 4), FourLanes.Sum(row, gathers + 2, 4));
    }

    private readonly struct ManyLanes : IFold
    {
        public static Vector128<ushort> Sum(byte* row, Gather* gathers, int lanes) => lanes == 16
            ? AddPairs(EightLanes.Sum(row, gathers, 8), EightLanes.Sum(row, gathers + 4, 8))
            : AddPairs(Sum(row, gathers, lanes / 2), Sum(row, gathers + lanes / 4, lanes / 2));
    }
}
