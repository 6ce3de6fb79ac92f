using System.Numerics;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>A reusable RGB picture to draw masks and outlines on.</summary>
public sealed class RgbImage
{
    private byte[] bytes = [];

    public int Width { get; private set; }

    public int Height { get; private set; }

    /// <summary>Red, green and blue for each pixel, row after row, unpadded.</summary>
    public Span<byte> Pixels => bytes.AsSpan(0, Width * Height * 3);

    public FrameView View => FrameView.Packed(PixelFormat.Rgb24, Width, Height, Pixels);

    public Rgb this[int x, int y]
    {
        get => new(bytes[(y * Width + x) * 3], bytes[(y * Width + x) * 3 + 1], bytes[(y * Width + x) * 3 + 2]);
        set => (bytes[(y * Width + x) * 3], bytes[(y * Width + x) * 3 + 1], bytes[(y * Width + x) * 3 + 2]) = value;
    }

    public static RgbImage From(in FrameView frame)
    {
        RgbImage image = new();
        image.CopyFrom(frame);
        return image;
    }

    public void CopyFrom(in FrameView frame)
    {
        (Width, Height) = (frame.Width, frame.Height);
        if (bytes.Length < Width * Height * 3)
            bytes = new byte[Width * Height * 3];
        for (int y = 0; y < Height; y++)
            RgbConversion.ConvertRow(frame, y, bytes.AsSpan(y * Width * 3));
    }

    /// <summary>Tints the non-zero pixels of an unpadded mask of this picture's size, and outlines them.</summary>
    public void DrawMask(ReadOnlySpan<byte> mask, Rgb colour)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(mask.Length, Width * Height, nameof(mask));
        for (int y = 0; y < Height; y++)
            DrawMaskRow(mask, Height, y, colour, bytes.AsSpan(y * Width * 3, Width * 3));
    }

    /// <summary>Draws a closed outline whose corners are shares of the width and height, from the top left.</summary>
    public void DrawPolygon(IReadOnlyList<Vector2> corners, Rgb colour)
    {
        Vector2 size = new(Width, Height);
        for (int i = 0; i < corners.Count; i++)
            DrawLine(corners[i] * size, corners[(i + 1) % corners.Count] * size, colour);
    }

    public void DrawBox(Box box, Rgb colour)
    {
        Vector2 topLeft = new(box.Left, box.Top), bottomRight = new(box.Right - 1, box.Bottom - 1);
        Vector2 topRight = new(bottomRight.X, topLeft.Y), bottomLeft = new(topLeft.X, bottomRight.Y);
        DrawLine(topLeft, topRight, colour);
        DrawLine(topRight, bottomRight, colour);
        DrawLine(bottomRight, bottomLeft, colour);
        DrawLine(bottomLeft, topLeft, colour);
    }

    internal static void DrawMaskRow(ReadOnlySpan<byte> mask, int height, int y, Rgb colour, Span<byte> rgb)
    {
        int width = rgb.Length / 3, reach = LineWidth(width, height);
        ReadOnlySpan<byte> row = mask.Slice(y * width, width);
        int above = Math.Max(y - reach, 0) * width, below = Math.Min(y + reach, height - 1) * width;
        for (int x = Math.Max(0, row.IndexOfAnyExcept((byte)0)), last = row.LastIndexOfAnyExcept((byte)0); x <= last; x++)
        {
            if (row[x] == 0)
                continue;
            bool onOutline = row[Math.Max(x - reach, 0)] == 0 || row[Math.Min(x + reach, width - 1)] == 0
                || mask[above + x] == 0 || mask[below + x] == 0;
            Span<byte> pixel = rgb.Slice(3 * x, 3);
            (pixel[0], pixel[1], pixel[2]) = onOutline ? colour : Tint(new Rgb(pixel[0], pixel[1], pixel[2]), colour);
        }
    }

    // Lines stay visible when a large picture is shown small.
    private static int LineWidth(int width, int height) => Math.Max(width, height) / 640 + 1;

    private static Rgb Tint(Rgb under, Rgb over) => new(
        (byte)((5 * under.Red + 3 * over.Red) / 8),
        (byte)((5 * under.Green + 3 * over.Green) / 8),
        (byte)((5 * under.Blue + 3 * over.Blue) / 8));

    // Ends are pulled inside the picture, so that an outline along its edge can be seen.
    private void DrawLine(Vector2 from, Vector2 to, Rgb colour)
    {
        int pen = Math.Min(LineWidth(Width, Height), Math.Min(Width, Height));
        Vector2 limit = new(Width - pen, Height - pen);
        (from, to) = (Vector2.Clamp(from, Vector2.Zero, limit), Vector2.Clamp(to, Vector2.Zero, limit));
        int steps = (int)Vector2.Distance(from, to) + 1;
        for (int step = 0; step <= steps; step++)
        {
            Vector2 point = Vector2.Round(Vector2.Lerp(from, to, (float)step / steps));
            for (int i = 0; i < pen * pen; i++)
                this[(int)point.X + i % pen, (int)point.Y + i / pen] = colour;
        }
    }
}
