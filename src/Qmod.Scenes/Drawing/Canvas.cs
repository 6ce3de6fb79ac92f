using System.Numerics;
using Qmod.Vision;

namespace Qmod.Scenes;

/// <summary>The frame being painted, as red, green and blue from 0 to 255, and which object each pixel shows.</summary>
internal sealed class Canvas(int width, int height)
{
    private const int FractionBits = 32;

    private readonly Vector4[] pixels = new Vector4[width * height];
    private readonly byte[] labels = new byte[width * height];
    private readonly float[] columnWeights = new float[width];

    public int Width => width;

    public int Height => height;

    public Span<Vector4> Pixels => pixels;

    public Span<byte> Labels => labels;

    public static void Multiply(Span<Vector4> pixels, float gain)
    {
        foreach (ref Vector4 pixel in pixels)
            pixel *= gain;
    }

    public Span<Vector4> Row(int y) => pixels.AsSpan(y * width, width);

    public void Fill(Box box, Vector4 colour)
    {
        box = box.Intersect(new Box(0, 0, width, height));
        for (int y = box.Top; y < box.Bottom && !box.IsEmpty; y++)
            Row(y)[box.Left..box.Right].Fill(colour);
    }

    /// <summary>
    /// Covers the rows from <paramref name="top"/> down with a repeating texture whose sides are powers of two.
    /// </summary>
    public void Tile(Texture texture, Matrix3x2 toPixels, float opacity = 1, int top = 0) =>
        Blend(texture, toPixels, new Box(0, Math.Max(0, top), width, height), opacity, label: null, repeat: true);

    /// <summary>Draws a texture once, and gives <paramref name="label"/> to the pixels that it mostly covers.</summary>
    public void Draw(Texture texture, Matrix3x2 toPixels, float opacity = 1, byte? label = null)
    {
        Vector2 centre = Vector2.Transform(texture.Size / 2, toPixels);
        Vector2 reach = (Vector2.Abs(new Vector2(toPixels.M11, toPixels.M12)) * texture.Width
            + Vector2.Abs(new Vector2(toPixels.M21, toPixels.M22)) * texture.Height) / 2;
        Vector2 size = new(width, height);
        Vector2 low = Vector2.Clamp(centre - reach, Vector2.Zero, size);
        Vector2 high = Vector2.Clamp(centre + reach + Vector2.One, Vector2.Zero, size);
        Blend(texture, toPixels, new Box((int)low.X, (int)low.Y, (int)high.X, (int)high.Y), opacity, label, repeat: false);
    }

    /// <summary>
    /// Multiplies by <paramref name="ambient"/> plus a Gaussian pool of light. Lengths are shares of the frame.
    /// </summary>
    public void Spotlight(Vector2 centre, float radius, Vector4 ambient, Vector4 peak)
    {
        for (int x = 0; x < width; x++)
            columnWeights[x] = Bell(((float)x / width - centre.X) / radius);
        for (int y = 0; y < height; y++)
        {
            Span<Vector4> row = Row(y);
            Vector4 rowPeak = peak * Bell(((float)y / height - centre.Y) / radius);
            for (int x = 0; x < row.Length; x++)
                row[x] *= ambient + rowPeak * columnWeights[x];
        }
    }

    /// <summary>
    /// Blurs with a standard deviation of <paramref name="sigma"/> pixels, by a recursive filter run in all four directions.
    /// </summary>
    public void Blur(float sigma)
    {
        float variance = sigma * sigma;
        float carry = variance / (variance + 1 + MathF.Sqrt(2 * variance + 1));
        for (int y = 0; y < height; y++)
            Smear(y * width, 1, width, carry);
        for (int x = 0; x < width; x++)
            Smear(x, width, height, carry);
    }

    private static float Bell(float distance) => MathF.Exp(-distance * distance);

    private static long Fixed(double value) => (long)(value * (1L << FractionBits));

    private void Smear(int start, int step, int count, float carry)
    {
        int last = start + (count - 1) * step;
        for (int i = start + step; i <= last; i += step)
            pixels[i] += (pixels[i - step] - pixels[i]) * carry;
        for (int i = last - step; i >= start; i -= step)
            pixels[i] += (pixels[i + step] - pixels[i]) * carry;
    }

    private void Blend(Texture texture, Matrix3x2 toPixels, Box box, float opacity, byte? label, bool repeat)
    {
        if (box.IsEmpty || !Matrix3x2.Invert(toPixels, out Matrix3x2 toTexels))
            return;
        int wrapX = repeat ? texture.Width - 1 : -1, wrapY = repeat ? texture.Height - 1 : -1;
        long stepU = Fixed(toTexels.M11), stepV = Fixed(toTexels.M12);
        for (int y = box.Top; y < box.Bottom; y++)
        {
            Vector2 start = Vector2.Transform(new Vector2(box.Left + 0.5f, y + 0.5f), toTexels) - new Vector2(0.5f);
            long u = Fixed(start.X), v = Fixed(start.Y);
            Span<Vector4> row = Row(y)[box.Left..box.Right];
            for (int i = 0; i < row.Length; i++, u += stepU, v += stepV)
            {
                int column = (int)(u >> FractionBits) & wrapX, line = (int)(v >> FractionBits) & wrapY;
                if ((uint)column >= (uint)texture.Width || (uint)line >= (uint)texture.Height)
                    continue;
                Vector4 colour = texture.Sample(column, line, (byte)(u >> (FractionBits - 8)), (byte)(v >> (FractionBits - 8)))
                    * opacity;
                row[i] = colour + row[i] * ((255 - colour.W) * (1f / 255));
                if (label is { } value && colour.W > 127)
                    labels[y * width + box.Left + i] = value;
            }
        }
    }
}
