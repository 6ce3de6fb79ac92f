using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Scales a <see cref="FrameSample"/> to a network's input: red, green and blue from −1 to 1.</summary>
public static unsafe class NetworkInput
{
    public const int Channels = 3;

    /// <summary>It interpolates bilinearly, which averages enough if the sample is at most twice as large.</summary>
    public static void Fill(FrameSample sample, FeatureMap destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Channels, Channels);
        ArgumentOutOfRangeException.ThrowIfZero(sample.Width);
        int side = destination.Side, stride = sample.Width * Channels;
        Span<(int Before, int After, float Share)> columns = stackalloc (int, int, float)[side];
        for (int x = 0; x < side; x++)
            columns[x] = Taps(x, side, sample.Width);

        (Vector128<float> first, Vector128<float> second, Vector128<float> third, Vector128<float> offset) =
            ToRgb(sample.Colours);
        Vector128<float> one = Vector128.Create((float)destination.Format.One), gain = one / 127.5f;
        fixed (byte* pixels = sample.Pixels)
        {
            for (int y = 0; y < side; y++)
            {
                (int above, int below, float down) = Taps(y, side, sample.Height);
                byte* upper = pixels + above * stride, lower = pixels + below * stride;
                short* pixel = destination.At(0, y);
                foreach ((int before, int after, float across) in columns)
                {
                    // A pixel a vector. Its fourth lane is overwritten by the next pixel.
                    Vector128<float> colour = Mix(
                        Mix(Load(upper + before * Channels), Load(upper + after * Channels), across),
                        Mix(Load(lower + before * Channels), Load(lower + after * Channels), across), down);
                    Vector128<float> rgb = first * colour[0] + second * colour[1] + third * colour[2] + offset;
                    Vector128<int> value = Lanes.Round(Lanes.Clamp(rgb * gain - one, -one, one));
                    *(long*)pixel = Lanes.NarrowSaturated(value, value).AsInt64().ToScalar();
                    pixel += Channels;
                }
            }
        }
    }

    private static (int Before, int After, float Share) Taps(int index, int count, int length)
    {
        float place = Math.Max(0, (index + 0.5f) * length / count - 0.5f);
        return ((int)place, Math.Min((int)place + 1, length - 1), place - (int)place);
    }

    /// <summary>What each channel adds to red, green and blue, by BT.601, and the offset.</summary>
    private static (Vector128<float>, Vector128<float>, Vector128<float>, Vector128<float>) ToRgb(ColourSpace colours)
    {
        if (colours == ColourSpace.Rgb)
            return (Vector128.Create(1f, 0, 0, 0), Vector128.Create(0f, 1, 0, 0), Vector128.Create(0f, 0, 1, 0), default);
        (float black, float lumaGain, float chromaGain) =
            colours == ColourSpace.FullYuv ? (0, 1, 1) : (16, 255 / 219f, 255 / 224f);
        Vector128<float> luma = Vector128.Create(lumaGain);
        Vector128<float> blue = Vector128.Create(0, -0.344136f, 1.772f, 0) * chromaGain;
        Vector128<float> red = Vector128.Create(1.402f, -0.714136f, 0, 0) * chromaGain;
        return (luma, blue, red, -(luma * black + (blue + red) * 128));
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Load(byte* pixel) =>
        Vector128.ConvertToSingle(Vector128.WidenLower(Lanes.LoadWidened(pixel)));

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Mix(Vector128<float> from, Vector128<float> to, float share) => from + (to - from) * share;
}
