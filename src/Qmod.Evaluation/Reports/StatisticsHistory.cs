using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>Any number of frames' statistics in fixed memory. When it is full, neighbours merge and keep their peaks.</summary>
internal sealed class StatisticsHistory(int capacity = 2048)
{
    private readonly FrameStatistics[] points = new FrameStatistics[capacity];
    private int count;

    public long Frames { get; private set; }

    public long FramesPerPoint { get; private set; } = 1;

    public IEnumerable<FrameStatistics> Points => points.Take(count);

    public void Add(in FrameStatistics statistics)
    {
        if (Frames == capacity * FramesPerPoint)
        {
            count /= 2;
            FramesPerPoint *= 2;
            for (int i = 0; i < count; i++)
                points[i] = Merge(points[2 * i], points[2 * i + 1]);
        }

        if (Frames++ % FramesPerPoint == 0)
            points[count++] = statistics;
        else
            points[count - 1] = Merge(points[count - 1], statistics);
    }

    private static FrameStatistics Merge(in FrameStatistics first, in FrameStatistics second) => first with
    {
        Residual = Math.Max(first.Residual, second.Residual),
        F = Math.Max(first.F, second.F),
        LogLambda = Math.Max(first.LogLambda, second.LogLambda),
    };
}
