using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Rates each frame by how well it shows one object: whole, large and sharp.</summary>
public sealed class ViewRating
{
    /// <summary>What is left of a rating for each edge of the frame that cuts the object. A head is what the top cuts.</summary>
    private const double CutAtSide = 0.4, CutAtTop = 0.3, CutAtBottom = 0.6;

    /// <summary>A view must be this much better to be worth a copy of the frame.</summary>
    private const double LeastGain = 1.05;

    private const int SamplesAcross = 48, EdgeMarginsAcross = 100;

    private double best, lastArea = double.MaxValue, latest;

    /// <summary>Of the view that was last kept.</summary>
    internal double Best => best;

    /// <summary>Call it for every frame of the event.</summary>
    /// <returns>Whether this view is better than the one that was last kept.</returns>
    public bool IsBetter(MovingObject subject, in FrameView frame)
    {
        // An outline that swells for one frame has taken in some scenery.
        double area = Math.Min(subject.Area, lastArea);
        lastArea = subject.Area;
        Box whole = new(0, 0, frame.Width, frame.Height), inner = whole.Grow(-1 - frame.Width / EdgeMarginsAcross);
        Box box = subject.Box.Intersect(whole);
        if (!subject.IsMoving || box.IsEmpty)
            return false;
        double wholeness = (box.Left < inner.Left ? CutAtSide : 1) * (box.Right > inner.Right ? CutAtSide : 1)
            * (box.Top < inner.Top ? CutAtTop : 1) * (box.Bottom > inner.Bottom ? CutAtBottom : 1);
        latest = wholeness * Math.Sqrt(area * Sharpness(frame, box));
        return latest > best * LeastGain;
    }

    /// <summary>Makes the view that was rated last the one to beat.</summary>
    public void Keep() => best = latest;

    /// <summary>The mean step in brightness along the direction that has less, which is the one that motion blurs.</summary>
    private static double Sharpness(in FrameView frame, Box box)
    {
        // Green stands in for the brightness of RGB.
        (int first, int pitch) = frame.Format switch
        {
            PixelFormat.Rgb24 or PixelFormat.Bgr24 => (1, 3),
            PixelFormat.Yuyv => (0, 2),
            PixelFormat.Uyvy => (1, 2),
            _ => (0, 1),
        };
        ReadOnlySpan<byte> bytes = frame.First.Bytes;
        (int stride, int across, int down, int samples) = (frame.First.Stride, 0, 0, 1);
        for (int y = box.Top; y < box.Bottom - 1; y += 1 + box.Height / SamplesAcross)
        {
            for (int x = box.Left; x < box.Right - 1; x += 1 + box.Width / SamplesAcross, samples++)
            {
                int at = y * stride + x * pitch + first;
                across += Math.Abs(bytes[at] - bytes[at + pitch]);
                down += Math.Abs(bytes[at] - bytes[at + stride]);
            }
        }

        return 1 + (double)Math.Min(across, down) / samples;
    }
}
