using System.Text;
using Qmod.Imaging;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary>Draws a picture with coloured half blocks: two square pixels to a character.</summary>
internal static class TerminalPicture
{
    public static void Draw(in FrameView frame, int? wantedColumns, TextWriter output)
    {
        RgbImage image = RgbImage.From(frame);
        int columns = Math.Min(image.Width, wantedColumns ?? FittingColumns(image));
        int rows = Math.Max(1, (int)Math.Round(columns * image.Height / (2.0 * image.Width)));
        bool trueColour = Environment.GetEnvironmentVariable("COLORTERM") is "truecolor" or "24bit";
        for (int row = 0; row < rows; row++)
        {
            StringBuilder line = new();
            for (int column = 0; column < columns; column++)
            {
                string upper = Code(Cell(image, column, columns, 2 * row, 2 * rows), trueColour);
                string lower = Code(Cell(image, column, columns, 2 * row + 1, 2 * rows), trueColour);
                line.Append("\e[38;").Append(upper).Append("m\e[48;").Append(lower).Append("m▀");
            }

            output.WriteLine(line.Append("\e[0m"));
        }
    }

    private static int FittingColumns(RgbImage image) =>
        Console.IsOutputRedirected || Console.WindowWidth < 8 || Console.WindowHeight < 8
        ? 80
        : Math.Max(1, Math.Min(Console.WindowWidth, (Console.WindowHeight - 2) * 2 * image.Width / image.Height));

    // The mean colour, except that an outline takes the whole cell: averaged, a thin line would vanish.
    private static Rgb Cell(RgbImage image, int column, int columns, int row, int rows)
    {
        int left = column * image.Width / columns, right = Math.Max(left + 1, (column + 1) * image.Width / columns);
        int top = row * image.Height / rows, bottom = Math.Max(top + 1, (row + 1) * image.Height / rows);
        long red = 0, green = 0, blue = 0, count = (long)(right - left) * (bottom - top);
        for (int y = top; y < bottom; y++)
        {
            for (int x = left; x < right; x++)
            {
                Rgb pixel = image[x, y];
                if (pixel == Snapshot.ZoneColour || pixel == Snapshot.IgnoreColour || pixel == Rgb.Alarm)
                    return pixel;
                (red, green, blue) = (red + pixel.Red, green + pixel.Green, blue + pixel.Blue);
            }
        }

        return new Rgb((byte)(red / count), (byte)(green / count), (byte)(blue / count));
    }

    // SSH seldom passes COLORTERM on, so the 256-colour palette matters: a 6×6×6 cube from 16, and 24 greys from 232.
    private static string Code(Rgb colour, bool trueColour)
    {
        (byte red, byte green, byte blue) = colour;
        if (trueColour)
            return $"2;{red};{green};{blue}";
        if (Math.Max(red, Math.Max(green, blue)) - Math.Min(red, Math.Min(green, blue)) < 24)
            return $"5;{232 + Math.Clamp(((red + green + blue) / 3 - 3) / 10, 0, 23)}";
        static int Level(int value) => value < 48 ? 0 : Math.Max(1, (value - 35) / 40);
        return $"5;{16 + 36 * Level(red) + 6 * Level(green) + Level(blue)}";
    }
}
