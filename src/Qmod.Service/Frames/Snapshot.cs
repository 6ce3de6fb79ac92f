using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>
/// A copy of a frame, to be drawn with what the detector has been told and has found. The web page asks for one after another, so
/// it keeps its memory from frame to frame. Safe from any thread.
/// </summary>
public sealed class Snapshot
{
    private readonly Lock gate = new();
    private readonly FrameBuffer frame = new();
    private readonly List<ObjectMask> masks = [];
    private DetectorSettings settings = new();
    private int objects;

    public Snapshot()
    {
    }

    public Snapshot(in FrameView frame, DetectorSettings settings)
    {
        this.frame.CopyFrom(frame);
        this.settings = settings;
    }

    public static Rgb ZoneColour => new(32, 255, 32);

    public static Rgb IgnoreColour => new(64, 128, 255);

    /// <param name="seen">The frame that the detector has just seen.</param>
    /// <returns>False while it is being drawn, which detection must not wait for.</returns>
    public bool TryTake(IDetector detector, in FrameView seen)
    {
        if (!gate.TryEnter())
            return false;
        try
        {
            frame.CopyFrom(seen);
            (settings, objects) = (detector.Settings, detector.Objects.Length);
            while (masks.Count < objects)
                masks.Add(new ObjectMask());
            for (int index = 0; index < objects; index++)
                detector.CopyMask(detector.Objects[index].Id, masks[index]);
            return true;
        }
        finally
        {
            gate.Exit();
        }
    }

    /// <returns><paramref name="image"/>.</returns>
    public RgbImage DrawOn(RgbImage image, bool withAreas = true)
    {
        lock (gate)
        {
            image.CopyFrom(frame.View);
            if (withAreas)
                DrawAreas(image);
            foreach (ObjectMask mask in masks.Take(objects))
                image.DrawMask(mask.ReadRow, Rgb.Alarm);
            return image;
        }
    }

    private static RowReader Stretched(IgnoreMask mask, int width, int height) => (y, destination) =>
    {
        ReadOnlySpan<byte> row = mask.Pixels.Span.Slice(y * mask.Height / height * mask.Width, mask.Width);
        for (int x = 0; x < width; x++)
            destination[x] = row[x * mask.Width / width];
    };

    private void DrawAreas(RgbImage image)
    {
        if (settings.IgnoreMask is { } ignored)
            image.DrawMask(Stretched(ignored, image.Width, image.Height), IgnoreColour);
        foreach (Polygon area in settings.IgnoreAreas)
            image.DrawPolygon(area.Corners, IgnoreColour);
        foreach (Zone zone in settings.Zones)
            image.DrawPolygon(zone.Outline.Corners, ZoneColour);
    }
}
