namespace Qmod.Vision;

public static unsafe class Resampling
{
    /// <summary>Doubles a picture's size by bilinear interpolation. The source's border must be extended.</summary>
    public static void Double(Plane<byte> source, Plane<byte> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            byte* near = source.Row(y / 2), far = source.Row(y / 2 + (y & 1) * 2 - 1), to = destination.Row(y);
            for (nint x = 0, width = destination.Width; 2 * x < width; x += 8)
            {
                Vector128<short> centre = Thrice(Between(near + x, far + x)) + Vector128.Create((short)8);
                Vector128<short> even = (centre + Between(near + x - 1, far + x - 1)) >> 4;
                Vector128<short> odd = (centre + Between(near + x + 1, far + x + 1)) >> 4;
                (even | odd << 8).AsByte().Store(to + 2 * x);
            }
        }

        static Vector128<short> Between(byte* near, byte* far) => Thrice(Lanes.LoadWidened(near)) + Lanes.LoadWidened(far);

        static Vector128<short> Thrice(Vector128<short> value) => value + (value << 1);
    }

    /// <summary>The same values with 255 as one.</summary>
    public static void ToFloats(Plane<byte> source, Plane<float> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            byte* from = source.Row(y);
            float* to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
                (Vector128.ConvertToSingle(Vector128.WidenLower(Lanes.LoadWidened(from + x))) * (1f / 255)).Store(to + x);
        }
    }

    /// <summary>Each cell's mean, with 255 as one.</summary>
    public static void ToCells(Plane<byte> source, Plane<float> destination)
    {
        nint stride = source.Stride;
        for (int y = 0; y < destination.Height; y++)
        {
            byte* from = source.Row(y * Cells.Side);
            float* to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4, from += 16)
            {
                Vector128<short> pairs = Lanes.AddPairs(Column(from, stride), Column(from + 8, stride));
                Vector128<int> sums = Lanes.AddPairedProducts(default, pairs, Vector128<short>.One);
                (Vector128.ConvertToSingle(sums) * (1f / (255 * Cells.Pixels))).Store(to + x);
            }
        }

        static Vector128<short> Column(byte* at, nint stride) => Lanes.LoadWidened(at) + Lanes.LoadWidened(at + stride)
            + Lanes.LoadWidened(at + 2 * stride) + Lanes.LoadWidened(at + 3 * stride);
    }

    /// <summary>The same for a plane of half the size, as chroma is.</summary>
    public static void HalfSizeToCells(Plane<byte> source, Plane<float> destination)
    {
        for (int y = 0; y < destination.Height; y++)
        {
            byte* upper = source.Row(2 * y), lower = source.Row(2 * y + 1);
            float* to = destination.Row(y);
            for (nint x = 0, width = destination.Width; x < width; x += 4)
            {
                Vector128<short> columns = Lanes.LoadWidened(upper + 2 * x) + Lanes.LoadWidened(lower + 2 * x);
                (Vector128.ConvertToSingle(Lanes.PairedProducts(columns, Vector128<short>.One)) * (1f / (255 * 4))).Store(to + x);
            }
        }
    }

    /// <summary>Gives each pixel its cell's value, with one as 255, saturating.</summary>
    public static void FromCells(Plane<float> source, Plane<byte> destination)
    {
        nint stride = destination.Stride;
        for (int y = 0; y < source.Height; y++)
        {
            float* from = source.Row(y);
            byte* to = destination.Row(y * Cells.Side);
            for (nint x = 0, width = source.Width; x < width; x += 4, to += 16)
            {
                Vector128<int> levels =
                    Vector128.ConvertToInt32Native(Lanes.Clamp(Vector128.Load(from + x), default, Vector128<float>.One) * 255);
                Vector128<byte> pixels =
                    Lanes.LookUp(levels.AsByte(), Vector128.Create((byte)0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12));
                for (nint row = 0; row < Cells.Side; row++)
                    pixels.Store(to + row * stride);
            }
        }
    }
}
