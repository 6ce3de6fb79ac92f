using Qmod.Vision;
using StbImageWriteSharp;

namespace Qmod.Imaging;

public static class Jpeg
{
    public static void Write(Stream stream, in FrameView frame, int quality = 85) => new ImageWriter().WriteJpg(
        RgbImage.From(frame).Pixels.ToArray(), frame.Width, frame.Height, ColorComponents.RedGreenBlue, stream, quality);
}
