using System.Diagnostics;
using Qmod.Classification;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>The classifier's wall times in milliseconds: to load, and the medians for a large object in a 720p frame.</summary>
/// <param name="ResidentBytes">What the process grew by, with the pages of the binary that hold the weights.</param>
public sealed record LookTiming(double Load, double Cut, double Look, long ResidentBytes, long AllocatedBytes)
{
    private const int Width = 1280, Height = 720;

    public static LookTiming Measure(int looks)
    {
        using PlanePool pool = new();
        YuvImage picture = YuvImage.Take(pool, Width, Height);
        SceneRenderer renderer = new(new Scene { Width = Width / 4, Height = Height / 4, Effects = [new Foliage()] });
        new FrameScaler(pool, Width / 4, Height / 4, Width, Height).Scale(renderer.Render(0), picture);
        Box box = new(560, 200, 720, 520);
        MaskRowReader mask = (y, row) =>
        {
            row.Clear();
            row[box.Left..box.Right].Fill(y >= box.Top && y < box.Bottom ? (byte)255 : (byte)0);
        };

        double[] cutTimes = new double[looks], lookTimes = new double[looks];
        long resident = Environment.WorkingSet, start = Stopwatch.GetTimestamp();
        using Classifier classifier = new();
        Crop crop = new();
        double load = Lap(ref start);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        for (int index = 0; index < looks; index++)
        {
            crop.Cut(picture.AsFrame(), box, mask);
            cutTimes[index] = Lap(ref start);
            classifier.Look(crop);
            lookTimes[index] = Lap(ref start);
        }

        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        return new LookTiming(load, Median(cutTimes), Median(lookTimes), Environment.WorkingSet - resident, allocated);
    }

    private static double Lap(ref long start) =>
        Stopwatch.GetElapsedTime(start, start = Stopwatch.GetTimestamp()).TotalMilliseconds;

    private static double Median(double[] times)
    {
        Array.Sort(times);
        return DetectorTiming.Percentile(times, 50);
    }
}
