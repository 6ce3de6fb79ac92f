using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>Reads one PNG, JPEG or BMP file. Every failure is an <see cref="ImageException"/>.</summary>
public static class ImageFile
{
    public static FrameBuffer Read(string path)
    {
        FrameBuffer frame = new();
        Read(path, frame);
        return frame;
    }

    public static void Read(string path, FrameBuffer destination) => destination.CopyFrom(new PictureReader().Read(path));

    /// <summary>Reads a mask. A coloured pixel gives its brightest channel, so that only black is zero.</summary>
    public static GreyImage ReadGrey(string path)
    {
        FrameView frame = new PictureReader().Read(path);
        byte[] grey = new byte[frame.Width * frame.Height], rgb = new byte[frame.Width * 3];
        for (int y = 0; y < frame.Height; y++)
        {
            Span<byte> row = grey.AsSpan(y * frame.Width, frame.Width);
            if (frame.Format == PixelFormat.Grey)
            {
                frame.First.Row(y, frame.Width).CopyTo(row);
                continue;
            }

            RgbConversion.ConvertRow(frame, y, rgb);
            for (int x = 0; x < row.Length; x++)
                row[x] = Math.Max(rgb[3 * x], Math.Max(rgb[3 * x + 1], rgb[3 * x + 2]));
        }

        return new GreyImage(frame.Width, frame.Height, grey);
    }
}
