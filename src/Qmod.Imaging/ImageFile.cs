using Qmod.Vision;
using StbImageSharp;

namespace Qmod.Imaging;

/// <summary>Reads PNG, JPEG and BMP files. Every failure is an <see cref="ImageException"/>.</summary>
public static class ImageFile
{
    public static FrameBuffer Read(string path)
    {
        FrameBuffer frame = new();
        Read(path, frame);
        return frame;
    }

    public static void Read(string path, FrameBuffer destination)
    {
        ImageResult image = Decode(path, ColorComponents.RedGreenBlue);
        image.Data.CopyTo(destination.Reset(PixelFormat.Rgb24, image.Width, image.Height));
    }

    /// <summary>Reads a mask.</summary>
    public static GreyImage ReadGrey(string path)
    {
        ImageResult image = Decode(path, ColorComponents.Grey);
        return new GreyImage(image.Width, image.Height, image.Data);
    }

    private static ImageResult Decode(string path, ColorComponents components)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            ImageInfo info = ImageInfo.FromStream(file) ?? throw new InvalidOperationException("not a PNG, JPEG or BMP picture");
            if (FrameLimits.Objection(info.Width, info.Height, minimumSide: 1) is { } objection)
                throw new InvalidOperationException(objection);
            file.Position = 0;
            return ImageResult.FromStream(file, components);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidOperationException)
        {
            throw new ImageException($"{path}: {error.Message}", error);
        }
    }
}
