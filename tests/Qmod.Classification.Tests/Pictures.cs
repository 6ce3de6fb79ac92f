namespace Qmod.Classification.Tests;

/// <summary>Crops and masks for the tests.</summary>
internal static class Pictures
{
    public const int Side = Classifier.InputSide;

    /// <summary>RGB at the network's size, with edges and shades at several scales.</summary>
    public static byte[] Pattern() => [.. Enumerable.Range(0, Side * Side * 3).Select(index =>
    {
        (int x, int y, int channel) = (index / 3 % Side, index / 3 / Side, index % 3);
        bool isInFigure = 9 * (x - 80) * (x - 80) + (y - 100) * (y - 100) < 3600
            || (x - 80) * (x - 80) + (y - 32) * (y - 32) < 120;
        return (byte)(isInFigure ? 30 + 40 * channel + (x ^ y) % 32 : 220 - y / (channel + 1) + x * y % 17);
    })];

    public static MaskRowReader MaskOf(Box box) => (y, row) =>
    {
        row.Clear();
        if (y >= box.Top && y < box.Bottom)
            row[box.Left..box.Right].Fill(255);
    };

    /// <summary>A crop that is the whole picture, pixel for pixel.</summary>
    public static Crop Whole(byte[] picture)
    {
        Crop crop = new();
        Box all = new(0, 0, Side, Side);
        crop.Cut(FrameView.Packed(PixelFormat.Rgb24, Side, Side, picture), all, MaskOf(all));
        return crop;
    }
}
