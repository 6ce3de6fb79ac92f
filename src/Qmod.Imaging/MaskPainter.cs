namespace Qmod.Imaging;

/// <summary>Fills one row of a grey picture, which then need never be whole in memory.</summary>
public delegate void RowReader(int y, Span<byte> destination);

/// <summary>Tints a mask's non-zero pixels in the rows of an RGB picture of its size, and outlines them.</summary>
internal sealed class MaskPainter(RowReader mask, int width, int height, Rgb colour)
{
    private readonly byte[] row = new byte[width], above = new byte[width], below = new byte[width];

    public void Paint(int y, Span<byte> rgb)
    {
        mask(y, row);
        int first = row.AsSpan().IndexOfAnyExcept((byte)0), reach = RgbImage.LineWidth(width, height);
        if (first < 0)
            return;
        mask(Math.Max(y - reach, 0), above);
        mask(Math.Min(y + reach, height - 1), below);
        for (int x = first, last = row.AsSpan().LastIndexOfAnyExcept((byte)0); x <= last; x++)
        {
            if (row[x] == 0)
                continue;
            bool onOutline =
                row[Math.Max(x - reach, 0)] == 0 || row[Math.Min(x + reach, width - 1)] == 0 || above[x] == 0 || below[x] == 0;
            Span<byte> pixel = rgb.Slice(3 * x, 3);
            (pixel[0], pixel[1], pixel[2]) = onOutline ? colour : Tint(new Rgb(pixel[0], pixel[1], pixel[2]));
        }
    }

    private Rgb Tint(Rgb under) => new(
        (byte)((5 * under.Red + 3 * colour.Red) / 8),
        (byte)((5 * under.Green + 3 * colour.Green) / 8),
        (byte)((5 * under.Blue + 3 * colour.Blue) / 8));
}
