using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision;

/// <summary>
/// Eight 32-bit sums that take two 16-bit products each at a step. NEON multiplies and adds one product a lane and SSE two, so
/// each has its own order of weights. Integers make the results identical.
/// </summary>
internal static unsafe class PairedLanes
{
    /// <summary>The weights of one step.</summary>
    public const int Step = 2 * Filters.Group;

    /// <summary>Where a lane's weight for a term lies among the steps.</summary>
    public static int Place(int term, int lane) =>
        term / 2 * Step + (AdvSimd.IsSupported ? term % 2 * Filters.Group + lane : 2 * lane + term % 2);

    /// <summary>Two values, for all lanes.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> LoadPair(short* source) => AdvSimd.IsSupported
        ? Vector128.CreateScalarUnsafe(*(float*)source).AsInt16()
        : Vector128.Create(*(int*)source).AsInt16();

    /// <summary>The half of a step that uses its first vector of weights.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void AddFirst(Vector128<short> pair, Vector128<short> weights, ref Vector128<int> low, ref Vector128<int> high)
    {
        if (AdvSimd.IsSupported)
        {
            low = AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(low, weights.GetLower(), pair, 0);
            high = AdvSimd.MultiplyBySelectedScalarWideningUpperAndAdd(high, weights, pair, 0);
        }
        else
        {
            low += Sse2.MultiplyAddAdjacent(pair, weights);
        }
    }

    [MethodImpl(Lanes.Inline)]
    public static void AddSecond(Vector128<short> pair, Vector128<short> weights, ref Vector128<int> low, ref Vector128<int> high)
    {
        if (AdvSimd.IsSupported)
        {
            low = AdvSimd.MultiplyBySelectedScalarWideningLowerAndAdd(low, weights.GetLower(), pair, 1);
            high = AdvSimd.MultiplyBySelectedScalarWideningUpperAndAdd(high, weights, pair, 1);
        }
        else
        {
            high += Sse2.MultiplyAddAdjacent(pair, weights);
        }
    }

    /// <summary>A whole step in which each lane has two values of its own.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Add(
        Vector128<short> first, Vector128<short> second, short* weights, ref Vector128<int> low, ref Vector128<int> high)
    {
        Vector128<short> front = Vector128.Load(weights), back = Vector128.Load(weights + Filters.Group);
        if (AdvSimd.IsSupported)
        {
            high = AdvSimd.MultiplyWideningUpperAndAdd(high, first, front);
            low = AdvSimd.MultiplyWideningLowerAndAdd(low, first.GetLower(), front.GetLower());
            high = AdvSimd.MultiplyWideningUpperAndAdd(high, second, back);
            low = AdvSimd.MultiplyWideningLowerAndAdd(low, second.GetLower(), back.GetLower());
        }
        else
        {
            low += Sse2.MultiplyAddAdjacent(Sse2.UnpackLow(first, second), front);
            high += Sse2.MultiplyAddAdjacent(Sse2.UnpackHigh(first, second), back);
        }
    }
}
