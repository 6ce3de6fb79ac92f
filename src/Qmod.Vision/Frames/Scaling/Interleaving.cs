using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision;

/// <summary>Takes interleaved channels apart, sixteen pixels at a time, so every row needs slack up to that.</summary>
internal static unsafe class Interleaving
{
    public static void Split(byte* pairs, nint count, byte* even, byte* odd)
    {
        for (nint x = 0; x < count; x += 16, pairs += 32)
        {
            Vector128<byte> left = Vector128.Load(pairs), right = Vector128.Load(pairs + 16);
            EvenBytes(left, right).Store(even + x);
            OddBytes(left, right).Store(odd + x);
        }
    }

    public static void Split(byte* triples, nint count, byte* first, byte* second, byte* third)
    {
        Vector128<byte> firstPicks = Vector128.CreateSequence<byte>(0, 3);
        Vector128<byte> secondPicks = firstPicks + Vector128<byte>.One, thirdPicks = secondPicks + Vector128<byte>.One;
        for (nint x = 0; x < count; x += 16, triples += 48)
        {
            (Vector128<byte> one, Vector128<byte> two, Vector128<byte> three) = AdvSimd.Arm64.IsSupported
                ? AdvSimd.Arm64.Load3xVector128AndUnzip(triples)
                : (Pick(triples, firstPicks), Pick(triples, secondPicks), Pick(triples, thirdPicks));
            one.Store(first + x);
            two.Store(second + x);
            three.Store(third + x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> OddBytes(Vector128<byte> left, Vector128<byte> right)
    {
        if (AdvSimd.Arm64.IsSupported)
            return AdvSimd.Arm64.UnzipOdd(left, right);
        Vector128<ushort> lower = left.AsUInt16() >>> 8, upper = right.AsUInt16() >>> 8;
        return Sse2.IsSupported ? Sse2.PackUnsignedSaturate(lower.AsInt16(), upper.AsInt16()) : Vector128.Narrow(lower, upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> EvenBytes(Vector128<byte> left, Vector128<byte> right) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.UnzipEven(left, right) : Vector128.Narrow(left.AsUInt16(), right.AsUInt16());

    // A look-up in 48 bytes: each third gives zero for the picks that lie outside it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Pick(byte* bytes, Vector128<byte> picks) =>
        Vector128.Shuffle(Vector128.Load(bytes), picks)
        | Vector128.Shuffle(Vector128.Load(bytes + 16), picks - Vector128.Create((byte)16))
        | Vector128.Shuffle(Vector128.Load(bytes + 32), picks - Vector128.Create((byte)32));
}
