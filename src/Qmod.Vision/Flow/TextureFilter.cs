using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// Turns brightness into texture: the contrast with the local mean, relative to that mean and softly limited. Light that is
/// smooth across a few pixels cancels, so the paper's brightness constancy holds through lamps, clouds and exposure changes.
/// </summary>
internal sealed unsafe class TextureFilter(PlanePool pool, int width, int height)
{
    /// <summary>Brightness is carried with four bits below a grey level, so that faint texture survives smoothing.</summary>
    public const int GreyLevel = 16;

    /// <summary>The distance to the pixels that make up the local mean.</summary>
    public const int Surround = 3;

    /// <summary>The share of the local mean at which texture reaches half of its range.</summary>
    public const float HalfContrast = 0.1f;

    /// <summary>Added to the local mean, in grey levels, so that the noise of a black area is not blown up.</summary>
    public const float BlackLevel = 40;

    private readonly Plane<ushort> brightness = pool.Take<ushort>(width, height, Surround);
    private readonly Plane<ushort> smoothed = pool.Take<ushort>(width, height, Surround);

    public void Build(Plane<byte> luma, TexturePyramid destination)
    {
        Widen(luma, brightness);
        for (int level = 0; level < destination.Depth; level++)
        {
            Plane<byte> texture = destination[level];
            Plane<ushort> source = brightness.Resized(texture.Width, texture.Height);
            Plane<ushort> smooth = smoothed.Resized(texture.Width, texture.Height);
            source.ExtendBorder();
            Smooth(source, smooth);
            smooth.ExtendBorder();
            Contrast(smooth, texture);
            texture.ExtendBorder();
            Halve(smooth, brightness.Resized((texture.Width + 1) / 2, (texture.Height + 1) / 2));
        }
    }

    private static void Widen(Plane<byte> source, Plane<ushort> destination)
    {
        for (int y = 0; y < source.Height; y++)
        {
            byte* from = source.Row(y);
            ushort* to = destination.Row(y);
            for (nint x = 0, width = source.Width; x < width; x += 8)
                (Lanes.LoadWidened(from + x).AsUInt16() << 4).Store(to + x);
        }
    }

    private static void Smooth(Plane<ushort> source, Plane<ushort> destination)
    {
        nint stride = source.Stride;
        for (int y = 0; y < source.Height; y++)
        {
            ushort* from = source.Row(y), to = destination.Row(y);
            for (nint x = 0, width = source.Width; x < width; x += 8)
                Binomial(from + x, 1, stride).Store(to + x);
        }
    }

    private static void Contrast(Plane<ushort> source, Plane<byte> destination)
    {
        nint stride = source.Stride * Surround;
        Vector128<short> black = Vector128.Create((short)(BlackLevel * GreyLevel));
        Vector128<short> half = Vector128.Create((short)(HalfContrast * 32768));
        for (int y = 0; y < source.Height; y++)
        {
            ushort* from = source.Row(y);
            byte* to = destination.Row(y);
            for (nint x = 0, width = source.Width; x < width; x += 8)
            {
                Vector128<short> mean = Binomial(from + x, Surround, stride).AsInt16();
                Vector128<short> contrast = Vector128.Load(from + x).AsInt16() - mean;
                Vector128<short> scale = Vector128.Abs(contrast) + Lanes.MultiplyFraction(mean + black, half);
                Lanes.StoreNarrowed(
                    Lanes.NarrowSaturated(
                        Level(Vector128.WidenLower(contrast), Vector128.WidenLower(scale)),
                        Level(Vector128.WidenUpper(contrast), Vector128.WidenUpper(scale))),
                    to + x);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<int> Level(Vector128<int> contrast, Vector128<int> scale) => Vector128.ConvertToInt32Native(
        Vector128.ConvertToSingle(contrast) / Vector128.ConvertToSingle(scale) * 127 + Vector128.Create(128.5f));

    private static void Halve(Plane<ushort> source, Plane<ushort> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            short* upper = (short*)source.Row(2 * y), lower = (short*)source.Row(2 * y + 1), to = (short*)destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 8)
            {
                Vector128<short> sum = Lanes.AddPairs(
                    Vector128.Load(upper + 2 * x) + Vector128.Load(lower + 2 * x),
                    Vector128.Load(upper + 2 * x + 8) + Vector128.Load(lower + 2 * x + 8));
                (sum >> 2).Store(to + x);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<ushort> Binomial(ushort* at, nint across, nint down) =>
        (Across(at - down, across) + (Across(at, across) << 1) + Across(at + down, across)) >> 4;

    [MethodImpl(Lanes.Inline)]
    private static Vector128<ushort> Across(ushort* at, nint step) =>
        Vector128.Load(at - step) + (Vector128.Load(at) << 1) + Vector128.Load(at + step);
}
