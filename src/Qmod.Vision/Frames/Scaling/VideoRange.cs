using System.Runtime.Intrinsics;

namespace Qmod.Vision;

/// <summary>Brings pooled rows to BT.601 video range, so that black is 16 whatever the source was.</summary>
internal static unsafe class VideoRange
{
    private const int Half = 128;

    public static void Luma(byte* red, byte* green, byte* blue, int count, byte* destination) =>
        Mix(red, green, blue, (66, 129, 25), 0, 16 * 256 + Half, count, destination);

    public static void BlueChroma(byte* red, byte* green, byte* blue, int count, byte* destination) =>
        Mix(blue, red, green, (112, 38, 74), 255, 128 * 256 + Half - 112 * 255, count, destination);

    public static void RedChroma(byte* red, byte* green, byte* blue, int count, byte* destination) =>
        Mix(red, green, blue, (112, 94, 18), 255, 128 * 256 + Half - 112 * 255, count, destination);

    public static void FromFullRange(YuvImage image)
    {
        Compress(image.Luma, 220, 16 * 256 + Half);
        Compress(image.Blue, 225, 128 * (256 - 225) + Half);
        Compress(image.Red, 225, 128 * (256 - 225) + Half);
    }

    // Weights are unsigned: the second and third channels are subtracted by flipping their bits, which the bias allows for.
    private static void Mix(
        byte* first, byte* second, byte* third, (ushort, ushort, ushort) weights,
        byte flip, ushort bias, nint count, byte* destination)
    {
        Vector128<byte> firstWeight = WeightedBytes.Weight(weights.Item1), secondWeight = WeightedBytes.Weight(weights.Item2);
        Vector128<byte> thirdWeight = WeightedBytes.Weight(weights.Item3), flips = Vector128.Create(flip);
        for (nint x = 0; x < count; x += 16)
        {
            WeightedBytes sum = new(bias);
            sum.Add(Vector128.Load(first + x), firstWeight);
            sum.Add(Vector128.Load(second + x) ^ flips, secondWeight);
            sum.Add(Vector128.Load(third + x) ^ flips, thirdWeight);
            sum.ToBytes().Store(destination + x);
        }
    }

    private static void Compress(Plane<byte> plane, ushort gain, ushort bias)
    {
        Vector128<byte> weight = WeightedBytes.Weight(gain);
        for (int y = 0; y < plane.Height; y++)
        {
            for (byte* pixels = plane.Row(y), end = pixels + plane.Width; pixels < end; pixels += 16)
            {
                WeightedBytes sum = new(bias);
                sum.Add(Vector128.Load(pixels), weight);
                sum.ToBytes().Store(pixels);
            }
        }
    }
}
