using System.Runtime.Intrinsics;

namespace Qmod.Vision;

/// <summary>
/// The vertical pass. It treats a row as bytes, so it serves every pixel format, and touches none past the length.
/// </summary>
internal static unsafe class RowBlender
{
    // Halves round down here and up in the horizontal pass, so that the two biases cancel.
    private const ushort Rounding = 127;
    private const int Block = 64;

    public static void Blend(byte* top, nint stride, ReadOnlySpan<ushort> weights, int length, byte* destination)
    {
        if (weights.Length == 1)
        {
            new ReadOnlySpan<byte>(top, length).CopyTo(new Span<byte>(destination, length));
        }
        else if (length < Block)
        {
            for (int x = 0; x < length; x++)
            {
                int sum = Rounding;
                for (int tap = 0; tap < weights.Length; tap++)
                    sum += weights[tap] * top[tap * stride + x];
                destination[x] = (byte)(sum >> 8);
            }
        }
        else
        {
            BlendBlocks(top, stride, weights, length, destination);
        }
    }

    private static void BlendBlocks(byte* top, nint stride, ReadOnlySpan<ushort> weights, nint length, byte* destination)
    {
        for (nint next = 0; next < length; next += Block)
        {
            // The last block overlaps the one before it, because a borrowed row has no slack.
            nint x = Math.Min(next, length - Block);
            WeightedBytes first = new(Rounding), second = new(Rounding), third = new(Rounding), fourth = new(Rounding);
            byte* row = top + x;
            foreach (ushort tap in weights)
            {
                Vector128<byte> weight = WeightedBytes.Weight(tap);
                first.Add(Vector128.Load(row), weight);
                second.Add(Vector128.Load(row + 16), weight);
                third.Add(Vector128.Load(row + 32), weight);
                fourth.Add(Vector128.Load(row + 48), weight);
                row += stride;
            }

            byte* target = destination + x;
            first.ToBytes().Store(target);
            second.ToBytes().Store(target + 16);
            third.ToBytes().Store(target + 32);
            fourth.ToBytes().Store(target + 48);
        }
    }
}
