using System.Diagnostics;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>The median wall time to bring one camera frame to the working size, decoding included.</summary>
public sealed record ConversionTiming(string Format, int Width, int Height, double Milliseconds)
{
    private const int Repeats = 31;

    public static IEnumerable<ConversionTiming> MeasureAll(int workingWidth)
    {
        // Scenes are drawn at 16 bytes a pixel. Enlarging a small one keeps the benchmark within a 512 MB board.
        SceneRenderer renderer = new(new Scene { Width = 640, Height = 360, Noise = 3, Effects = [new Foliage()] });
        foreach ((int width, int height) in new[] { (1280, 720), (1920, 1080) })
        {
            using PlanePool pool = new();
            YuvImage picture = YuvImage.Take(pool, width, height);
            YuvImage working = YuvImage.Take(pool, workingWidth & ~1, workingWidth * height / width & ~1);
            new FrameScaler(pool, 640, 360, width, height).Scale(renderer.Render(0), picture);

            // The scaler's cost does not depend on the samples, so any bytes serve for the raw formats.
            byte[] samples = new byte[2 * width * height];
            new Random(1).NextBytes(samples);
            FrameScaler scaler = new(pool, width, height, working.Width, working.Height);
            double TimeRaw(PixelFormat format) =>
                Median(() => scaler.Scale(FrameView.Packed(format, width, height, samples), working));
            yield return new("YUYV", width, height, TimeRaw(PixelFormat.Yuyv));
            yield return new("NV12", width, height, TimeRaw(PixelFormat.Nv12));
            yield return new("MJPEG", width, height, TimeJpeg(pool, picture, working));
        }
    }

    private static double TimeJpeg(PlanePool pool, YuvImage picture, YuvImage working)
    {
        using MemoryStream stream = new();
        Jpeg.Write(stream, picture.AsFrame());
        byte[] jpeg = stream.ToArray();
        JpegDecoder decoder = new(working.Width);
        FrameScaler? scaler = null;
        return Median(() =>
        {
            if (!decoder.TryDecode(jpeg, out FrameView frame))
                throw new InvalidOperationException($"The benchmark's own JPEG {decoder.Problem}.");
            scaler ??= new FrameScaler(pool, frame.Width, frame.Height, working.Width, working.Height);
            scaler.Scale(frame, working);
        });
    }

    private static double Median(Action work)
    {
        double[] times = new double[Repeats];
        foreach (ref double time in times.AsSpan())
        {
            long start = Stopwatch.GetTimestamp();
            work();
            time = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        Array.Sort(times);
        return DetectorTiming.Percentile(times, 50);
    }
}
