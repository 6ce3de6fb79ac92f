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

    /// <summary>Tints the non-zero pixels of a mask of this picture's size, and outlines them.</summary>
    public void DrawMask(RowReader mask, Rgb colour)
    {
        MaskPainter painter = new(mask, Width, Height, colour);
        for (int y = 0; y < Height; y++)
            painter.Paint(y, bytes.AsSpan(y * Width * 3, Width * 3));
    }

    /// <summary>Draws a closed outline whose corners are shares of the width and height, from the top left.</summary>
    public void DrawPolygon(IReadOnlyList<Vector2> corners, Rgb colour)
    {
        Vector2 size = new(Width, Height);
        for (int i = 0; i < corners.Count; i++)
            DrawLine(corners[i] * size, corners[(i + 1) % corners.Count] * size, colour);
    }

    // Lines stay visible when a large picture is shown small.
    internal static int LineWidth(int width, int height) => Math.Max(width, height) / 640 + 1;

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
