using Qmod.Vision;

namespace Qmod.Detection.Tests;

/// <summary>A brighter, bluer box with its own pattern on a grey one, in a picture without noise.</summary>
/// <param name="Stretch">Of the box's pattern, downwards. A large one makes stripes.</param>
internal sealed record DrawnBox(int Width, int Height, byte Blue = 160, double Stretch = 1)
{
    public const int PictureWidth = 320, PictureHeight = 180, Ground = 100, Bright = 160;

    private readonly byte[] pixels = new byte[PictureWidth * PictureHeight * 3 / 2];

    /// <param name="scale">Zero leaves the box out.</param>
    public FrameView At(double centreX, double centreY, double scale)
    {
        const int Area = PictureWidth * PictureHeight;
        Array.Fill(pixels, (byte)128);
        for (int at = 0; at < Area; at++)
        {
            (int y, int x) = Math.DivRem(at, PictureWidth);
            (double across, double down) = ((x - centreX + 0.5) / scale, (y - centreY + 0.5) / scale);
            bool isOnBox = Math.Abs(across) < Width / 2 && Math.Abs(down) < Height / 2;
            pixels[at] = (byte)(isOnBox ? Bright + Pattern(across + 1000, down / Stretch) : Ground + Pattern(x, y));
            if (isOnBox)
                pixels[Area + y / 2 * PictureWidth / 2 + x / 2] = Blue;
        }

        return FrameView.Packed(PixelFormat.Yuv420, PictureWidth, PictureHeight, pixels) with { IsFullRange = true };
    }

    /// <summary>Waves of many lengths in all directions, with a mean of zero.</summary>
    private static double Pattern(double x, double y)
    {
        double sum = 0;
        for (int wave = 0; wave < 8; wave++)
        {
            double along = x * Math.Cos(2.4 * wave) + y * Math.Sin(2.4 * wave);
            sum += 8 * Math.Sin((0.25 + wave * 3 % 8 * 0.09) * along + wave * wave);
        }

        return sum;
    }
}
