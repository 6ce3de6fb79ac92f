using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Edge.Service;

/// <summary>Draws what the detector has been told and has found onto a frame.</summary>
internal static class Snapshot
{
    public static Rgb ZoneColour => new(32, 255, 32);

    public static Rgb IgnoreColour => new(64, 128, 255);

    public static RgbImage Draw(in FrameView frame, DetectorSettings settings, IEnumerable<byte[]> masks)
    {
        RgbImage image = RgbImage.From(frame);
        if (settings.IgnoreMask is { } ignored)
            image.DrawMask(Stretch(ignored, image.Width, image.Height), IgnoreColour);
        foreach (Polygon area in settings.IgnoreAreas)
            image.DrawPolygon(area.Corners, IgnoreColour);
        foreach (Zone zone in settings.Zones)
            image.DrawPolygon(zone.Outline.Corners, ZoneColour);
        foreach (byte[] mask in masks)
            image.DrawMask(mask, Rgb.Alarm);
        return image;
    }

    private static byte[] Stretch(IgnoreMask mask, int width, int height)
    {
        byte[] stretched = new byte[width * height];
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<byte> row = mask.Pixels.Span.Slice(y * mask.Height / height * mask.Width, mask.Width);
            for (int x = 0; x < width; x++)
                stretched[y * width + x] = row[x * mask.Width / width];
        }

        return stretched;
    }
}
