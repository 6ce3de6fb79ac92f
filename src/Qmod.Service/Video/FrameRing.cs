using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>
/// The last few seconds of one camera, scaled and thinned for video. The writer never waits for the reader: it overwrites.
/// </summary>
internal sealed class FrameRing : IDisposable
{
    /// <summary>A frame may come this share of the interval early, as a camera's times jitter.</summary>
    private const double Leeway = 0.25;

    private readonly object gate = new();
    private readonly PlanePool pool = new();
    private readonly (YuvImage Picture, TimeSpan Time)[] slots;
    private readonly FrameScaler scaler;
    private readonly (int Width, int Height, double PixelAspect, int Size, double Rate, int Frames) shape;
    private TimeSpan dueAt;
    private long written;

    public FrameRing(VideoSettings settings, in FrameView first)
    {
        shape = ShapeOf(settings, first);

        // Pixels are made square, as not every player obeys a stated shape.
        (double width, double height) =
            (first.Width * Math.Min(1, first.PixelAspect), first.Height / Math.Max(1, first.PixelAspect));
        double scale = Math.Min(1, settings.Size / Math.Max(width, height));
        (Width, Height) = (Math.Max(2, (int)Math.Round(width * scale) & -2), Math.Max(2, (int)Math.Round(height * scale) & -2));
        scaler = new FrameScaler(pool, first.Width, first.Height, Width, Height);
        int count = Math.Min(settings.BufferFrames, VideoSettings.MostBufferBytes / (Width * Height * 3 / 2));
        slots = [.. Enumerable.Range(0, count + 1).Select(_ => (YuvImage.Take(pool, Width, Height), TimeSpan.Zero))];
    }

    public int Width { get; }

    public int Height { get; }

    public double FramesPerSecond => shape.Rate;

    public bool IsClosed { get; private set; }

    /// <summary>The slot after the newest is the writer's own.</summary>
    private long Oldest => Math.Max(0, written - slots.Length + 1);

    public bool Suits(VideoSettings settings, in FrameView frame) => shape == ShapeOf(settings, frame);

    /// <summary>For the one thread that also disposes of it.</summary>
    public void Offer(in FrameView frame, TimeSpan capturedAt)
    {
        TimeSpan interval = TimeSpan.FromSeconds(1 / FramesPerSecond);
        if (capturedAt < dueAt - Leeway * interval)
            return;
        dueAt = (capturedAt - dueAt < interval ? dueAt : capturedAt) + interval;
        ref (YuvImage Picture, TimeSpan Time) slot = ref slots[written % slots.Length];
        scaler.Scale(frame, slot.Picture);
        lock (gate)
        {
            (slot.Time, written) = (capturedAt, written + 1);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>The number of the first frame from that time on.</summary>
    public long Seek(TimeSpan time)
    {
        lock (gate)
        {
            long number = Oldest;
            while (number < written && slots[number % slots.Length].Time < time)
                number++;
            return number;
        }
    }

    /// <summary>Copies that frame, or the oldest if it has been overwritten.</summary>
    /// <returns>Null if it has not come within the time.</returns>
    public (long Number, TimeSpan Time)? Read(long number, FrameBuffer destination, TimeSpan patience)
    {
        lock (gate)
        {
            if (number >= written && !IsClosed)
                Monitor.Wait(gate, patience);
            if (number >= written || IsClosed)
                return null;
            number = Math.Max(number, Oldest);
            destination.CopyFrom(slots[number % slots.Length].Picture.AsFrame());
            return (number, slots[number % slots.Length].Time);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            IsClosed = true;
            pool.Dispose();
            Monitor.PulseAll(gate);
        }
    }

    private static (int, int, double, int, double, int) ShapeOf(VideoSettings settings, in FrameView frame) =>
        (frame.Width, frame.Height, frame.PixelAspect, settings.Size, settings.FramesPerSecond, settings.BufferFrames);
}
