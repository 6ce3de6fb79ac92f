using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// Turns brightness into texture: the contrast with the local mean, relative to that mean and softly limited. Light that is
/// smooth across a few pixels cancels, so the paper's brightness constancy holds through lamps, clouds and exposure changes.
/// </summary>
public sealed unsafe class TextureFilter(PlanePool pool, int width, int height)
{
    /// <summary>Brightness is carried with four bits below a grey level, so that faint texture survives smoothing.</summary>
    public const int GreyLevel = 16;

    /// <summary>The distance to the pixels that make up the local mean.</summary>
    public const int Surround = 3;

    /// <summary>The share of the local mean at which texture reaches half of its range.</summary>
    public const float HalfContrast = 0.1f;

    /// <summary>Added to the local mean, in grey levels, so that the noise of a black area is not blown up.</summary>
    public const float BlackLevel = 40;

    /// <summary>A line has this much room on each side, for its ends to be repeated.</summary>
    private const int LineMargin = 8;

    private readonly Plane<ushort> smoothedMemory = pool.Take<ushort>(width, height, border: 1);
    private readonly Plane<ushort> halvedMemory = pool.Take<ushort>((width + 1) / 2, (height + 1) / 2);
    private Plane<byte> luma, texture;
    private Plane<ushort> smoothed, halved;

    public void BuildFinest(Plane<byte> source, Plane<byte> destination, Workers workers)
    {
        (luma, texture, smoothed) = (source, destination, smoothedMemory);
        workers.Bands(InCells(texture), this, static (filter, band) => filter.SmoothLuma(band));
        Finish(workers);
    }

    /// <summary>Goes on from the last <see cref="BuildFinest"/>.</summary>
    public void BuildCoarser(TexturePyramid destination, Workers workers)
    {
        for (int level = 1; level < destination.Depth; level++)
        {
            texture = destination[level];
            halved = halvedMemory.Resized(texture.Width, texture.Height);
            workers.Bands(InCells(texture), this, static (filter, band) => filter.Halve(band));
            smoothed = smoothedMemory.Resized(texture.Width, texture.Height);
            workers.Bands(InCells(texture), this, static (filter, band) => filter.SmoothHalved(band));
            Finish(workers);
        }
    }

    private static Box InCells(Plane<byte> picture) => new(0, 0, Cells.Count(picture.Width), Cells.Count(picture.Height));

    private static T* NearestRow<T>(in Plane<T> plane, int y) where T : unmanaged =>
        plane.Row(Math.Clamp(y, 0, plane.Height - 1));

    /// <summary>The binomial filter down the columns, with the line's ends repeated for the filter across.</summary>
    private static void SumDown(in Plane<ushort> source, int y, int step, ushort* line)
    {
        ushort* above = NearestRow(source, y - step), middle = source.Row(y), below = NearestRow(source, y + step);
        for (nint x = 0, end = source.Width; x < end; x += 8)
            (Vector128.Load(above + x) + (Vector128.Load(middle + x) << 1) + Vector128.Load(below + x)).Store(line + x);
        RepeatEnds(line, source.Width);
    }

    [MethodImpl(Lanes.Inline)]
    private static void RepeatEnds(ushort* line, int length)
    {
        Vector128.Create(line[0]).Store(line - LineMargin);
        Vector128.Create(line[length - 1]).Store(line + length);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<ushort> Across(ushort* at, nint step) =>
        Vector128.Load(at - step) + (Vector128.Load(at) << 1) + Vector128.Load(at + step);

    /// <summary>Sixteen pixels' texture, from their brightness and their sums down the surround.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Contrast(ushort* from, ushort* line, byte* to)
    {
        Vector128<short> black = Vector128.Create((short)(BlackLevel * GreyLevel));
        Vector128<short> half = Vector128.Create((short)(HalfContrast * 32768));
        Vector128<short> p = (Across(line, Surround) >> 4).AsInt16(), q = (Across(line + 8, Surround) >> 4).AsInt16();
        Vector128<short> left = Vector128.Load(from).AsInt16() - p, right = Vector128.Load(from + 8).AsInt16() - q;
        (p, q) = (Lanes.MultiplyFraction(p + black, half), Lanes.MultiplyFraction(q + black, half));
        (p, q) = (p + Vector128.Abs(left), q + Vector128.Abs(right));

        Vector128<float> a = Lower(left), c = Lower(right), b = Upper(left), d = Upper(right);
        (a, c, b, d) = (a / Lower(p), c / Lower(q), b / Upper(p), d / Upper(q));
        (a, c, b, d) = (a * 127, c * 127, b * 127, d * 127);
        Vector128<float> middle = Vector128.Create(128.5f);
        (a, c, b, d) = (a + middle, c + middle, b + middle, d + middle);
        Vector128<int> i = Vector128.ConvertToInt32Native(a), k = Vector128.ConvertToInt32Native(c);
        Vector128<int> j = Vector128.ConvertToInt32Native(b), l = Vector128.ConvertToInt32Native(d);
        (left, right) = (Lanes.NarrowSaturated(i, j), Lanes.NarrowSaturated(k, l));
        Lanes.StoreNarrowed(left, to);
        Lanes.StoreNarrowed(right, to + 8);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Lower(Vector128<short> values) => Vector128.ConvertToSingle(Vector128.WidenLower(values));

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Upper(Vector128<short> values) => Vector128.ConvertToSingle(Vector128.WidenUpper(values));

    private int LineLength => PlanePool.PaddedWidth(texture.Width) + 2 * LineMargin;

    private int EndRow(Box band) => Math.Min(texture.Height, band.Bottom * Cells.Side);

    private void Finish(Workers workers)
    {
        workers.Bands(InCells(texture), this, static (filter, band) => filter.Contrast(band));
        texture.ExtendBorder();
    }

    /// <summary>The filter's weights add up to <see cref="GreyLevel"/>, so its sums need no scaling.</summary>
    private void SmoothLuma(Box band)
    {
        ushort* memory = stackalloc ushort[LineLength], line = memory + LineMargin;
        nint end = texture.Width;
        for (int y = band.Top * Cells.Side; y < EndRow(band); y++)
        {
            byte* above = NearestRow(luma, y - 1), middle = luma.Row(y), below = NearestRow(luma, y + 1);
            for (nint x = 0; x < end; x += 8)
            {
                (Lanes.LoadWidened(above + x) + (Lanes.LoadWidened(middle + x) << 1) + Lanes.LoadWidened(below + x))
                    .Store((short*)line + x);
            }

            RepeatEnds(line, texture.Width);
            ushort* to = smoothed.Row(y);
            for (nint x = 0; x < end; x += 8)
                Across(line + x, 1).Store(to + x);
            to[end] = to[end - 1];
        }
    }

    private void SmoothHalved(Box band)
    {
        ushort* memory = stackalloc ushort[LineLength], line = memory + LineMargin;
        nint end = texture.Width;
        for (int y = band.Top * Cells.Side; y < EndRow(band); y++)
        {
            SumDown(halved, y, 1, line);
            ushort* to = smoothed.Row(y);
            for (nint x = 0; x < end; x += 8)
                (Across(line + x, 1) >> 4).Store(to + x);
            to[end] = to[end - 1];
        }
    }

    private void Contrast(Box band)
    {
        ushort* memory = stackalloc ushort[LineLength], line = memory + LineMargin;
        for (int y = band.Top * Cells.Side; y < EndRow(band); y++)
        {
            SumDown(smoothed, y, Surround, line);
            ushort* from = smoothed.Row(y);
            byte* to = texture.Row(y);
            for (nint x = 0, end = texture.Width; x < end; x += 16)
                Contrast(from + x, line + x, to + x);
        }
    }

    private void Halve(Box band)
    {
        for (int y = band.Top * Cells.Side; y < EndRow(band); y++)
        {
            short* upper = (short*)smoothed.Row(2 * y), lower = (short*)NearestRow(smoothed, 2 * y + 1);
            short* to = (short*)halved.Row(y);
            for (nint x = 0, end = halved.Width; x < end; x += 8)
            {
                Vector128<short> sum = Lanes.AddPairs(
                    Vector128.Load(upper + 2 * x) + Vector128.Load(lower + 2 * x),
                    Vector128.Load(upper + 2 * x + 8) + Vector128.Load(lower + 2 * x + 8));
                (sum >> 2).Store(to + x);
            }
        }
    }
}
