using Qmod.Detection;

namespace Qmod.Service;

/// <summary>Counts and smooths what the detection thread does, for the status. Recording allocates nothing.</summary>
internal sealed class FrameMeter
{
    private const int HistoryLength = 60;
    private const double Smoothing = 0.1;
    private static readonly TimeSpan HistoryStep = TimeSpan.FromSeconds(0.5);

    private readonly Lock gate = new();
    private readonly double[] peaks = new double[HistoryLength];
    private long step;
    private double intervalSeconds, latencyMs, logLambda;
    private (int Width, int Height) size;

    public long Frames { get; private set; }

    /// <summary>Null while there is no camera.</summary>
    public TimeSpan? LastFrameAt { get; private set; }

    public void Record(IDetector detector, TimeSpan capturedAt, TimeSpan now)
    {
        lock (gate)
        {
            Frames++;
            (size, logLambda) = ((detector.InputWidth, detector.InputHeight), detector.Statistics.LogLambda);
            latencyMs = Smooth(latencyMs, (now - capturedAt).TotalMilliseconds);
            if (LastFrameAt is { } last)
                intervalSeconds = Smooth(intervalSeconds, (now - last).TotalSeconds);
            LastFrameAt = now;
            Advance(now);
            peaks[step % HistoryLength] = Math.Max(peaks[step % HistoryLength], detector.Statistics.Decision);
        }
    }

    public void Reset()
    {
        lock (gate)
            (LastFrameAt, intervalSeconds, latencyMs, logLambda, size) = (null, 0, 0, 0, default);
    }

    public ServiceStatus Fill(ServiceStatus status, TimeSpan now)
    {
        lock (gate)
        {
            Advance(now);
            return status with
            {
                Frames = Frames,
                Width = size.Width,
                Height = size.Height,
                FramesPerSecond = Rounded(1 / intervalSeconds),
                LatencyMs = Rounded(latencyMs),
                LogLambda = Rounded(logLambda),
                History = [.. Enumerable.Range(1, HistoryLength).Select(age => Rounded(peaks[(step + age) % HistoryLength]))],
            };
        }
    }

    /// <summary>To a tenth. JSON has no infinity, so anything not finite is zero.</summary>
    public static double Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 1) : 0;

    private void Advance(TimeSpan now)
    {
        long current = now.Ticks / HistoryStep.Ticks;
        for (step = Math.Max(step, current - HistoryLength); step < current;)
            peaks[++step % HistoryLength] = 0;
    }

    private static double Smooth(double mean, double value) => mean == 0 ? value : mean + Smoothing * (value - mean);
}
