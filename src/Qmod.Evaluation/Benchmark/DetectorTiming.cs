using System.Diagnostics;
using Qmod.Detection;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>The detector's wall time on one generated scene, in milliseconds. Drawing the scene is left out.</summary>
/// <param name="Stages">The mean for each <see cref="Stage"/>.</param>
public sealed record DetectorTiming(
    int Width, int Height, double Mean, double Median, double Percentile99,
    IReadOnlyList<double> Stages, long PooledBytes, long AllocatedBytes)
{
    private const int WarmUpFrames = 15;

    public static DetectorTiming Measure(Scene scene, DetectorSettings settings)
    {
        SceneRenderer renderer = new(scene);
        using Detector detector = new(scene.Width, scene.Height, settings);
        StageClock clock = new();
        double[] times = new double[scene.Frames];
        long allocated = 0;
        for (int index = -WarmUpFrames; index < times.Length; index++)
        {
            FrameView frame = renderer.Render(index + WarmUpFrames);
            detector.StageObserver = index < 0 ? null : clock;
            long before = GC.GetAllocatedBytesForCurrentThread(), start = clock.Restart();
            detector.Process(frame, renderer.TimeOf(index + WarmUpFrames));
            if (index < 0)
                continue;
            times[index] = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Array.Sort(times);
        return new DetectorTiming(
            detector.WorkingWidth, detector.WorkingHeight, times.Average(), Percentile(times, 50), Percentile(times, 99),
            [.. clock.Milliseconds.Select(total => total / times.Length)], detector.PooledBytes, allocated);
    }

    /// <summary>By nearest rank.</summary>
    public static double Percentile(ReadOnlySpan<double> ascending, int percent) =>
        ascending[(ascending.Length * percent + 99) / 100 - 1];

    private sealed class StageClock : IStageObserver
    {
        private long last;

        public double[] Milliseconds { get; } = new double[Enum.GetValues<Stage>().Length];

        public long Restart() => last = Stopwatch.GetTimestamp();

        public void Finished(Stage stage) =>
            Milliseconds[(int)stage] += Stopwatch.GetElapsedTime(last, Restart()).TotalMilliseconds;
    }
}
