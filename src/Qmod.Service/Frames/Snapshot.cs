using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>A copy of a frame, to be drawn with what the detector has been told and has found.</summary>
public sealed class Snapshot
{
    private readonly FrameBuffer frame = new();
    private readonly DetectorSettings settings;
    private readonly List<ObjectMask> masks = [];

    public Snapshot(in FrameView frame, DetectorSettings settings)
    {
        this.frame.CopyFrom(frame);
        this.settings = settings;
    }

    public static Rgb ZoneColour => new(32, 255, 32);

    public static Rgb IgnoreColour => new(64, 128, 255);

    /// <param name="frame">The one that the detector has just seen.</param>
    public static Snapshot Take(IDetector detector, in FrameView frame)
    {
        Snapshot snapshot = new(frame, detector.Settings);
        foreach (MovingObject subject in detector.Objects)
        {
            snapshot.masks.Add(new ObjectMask());
            detector.CopyMask(subject.Id, snapshot.masks[^1]);
        }

        return snapshot;
    }

    public RgbImage Draw(bool withAreas = true)
    {
        RgbImage image = RgbImage.From(frame.View);
        if (withAreas)
            DrawAreas(image);
        foreach (ObjectMask mask in masks)
            image.DrawMask(mask.ReadRow, Rgb.Alarm);
        return image;
    }

    private void DrawAreas(RgbImage image)
    {
        if (settings.IgnoreMask is { } ignored)
            image.DrawMask(Stretch(ignored, image.Width, image.Height), IgnoreColour);
        foreach (Polygon area in settings.IgnoreAreas)
            image.DrawPolygon(area.Corners, IgnoreColour);
        foreach (Zone zone in settings.Zones)
            image.DrawPolygon(zone.Outline.Corners, ZoneColour);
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
