using Qmod.Vision;

namespace Qmod.Detection;

/// <summary>Watches frames of one size for objects that start to move. Not thread-safe.</summary>
/// <remarks>Only the interface is final: the body thresholds a difference from the first frame.</remarks>
public sealed class Detector : IDisposable
{
    public const int MinimumInputSide = 16;
    public const int MaximumObjects = 4;

    private readonly PlanePool pool = new();
    private readonly FrameScaler scaler;
    private readonly YuvImage first, current;
    private readonly DetectorEvent[] events = new DetectorEvent[1];
    private readonly MovingObject[] objects = new MovingObject[1];
    private long frames;
    private int objectCount, lastId;

    public Detector(int inputWidth, int inputHeight, DetectorSettings settings)
    {
        (InputWidth, InputHeight, Settings) = (inputWidth, inputHeight, settings);
        WorkingWidth = settings.WorkingWidth & ~1;
        WorkingHeight = Math.Max(16, WorkingWidth * inputHeight / inputWidth & ~1);
        scaler = new FrameScaler(pool, inputWidth, inputHeight, WorkingWidth, WorkingHeight);
        first = YuvImage.Take(pool, WorkingWidth, WorkingHeight);
        current = YuvImage.Take(pool, WorkingWidth, WorkingHeight);
    }

    public DetectorSettings Settings { get; }

    public int InputWidth { get; }

    public int InputHeight { get; }

    public int WorkingWidth { get; }

    public int WorkingHeight { get; }

    /// <summary>Native memory held in pools. It does not change after construction.</summary>
    public long PooledBytes => pool.Bytes;

    public IStageObserver? StageObserver { get; set; }

    public FrameStatistics Statistics { get; private set; }

    /// <summary>The objects whose events are open.</summary>
    public ReadOnlySpan<MovingObject> Objects => objects.AsSpan(0, objectCount);

    /// <summary>Takes the next frame. <paramref name="time"/> must not go backwards; gaps in it are dropped frames.</summary>
    /// <returns>What happened at this frame, valid until the next call.</returns>
    public ReadOnlySpan<DetectorEvent> Process(in FrameView frame, TimeSpan time)
    {
        if (frames == 0)
            scaler.Scale(frame, first);
        scaler.Scale(frame, current);
        int changed = 0;
        for (int i = 0; i < WorkingWidth * WorkingHeight; i++)
            changed += Changed(i % WorkingWidth, i / WorkingWidth) ? 1 : 0;
        double area = (double)changed / (WorkingWidth * WorkingHeight);
        Statistics = new FrameStatistics(frames++, area, area * 1000, Math.Max(0, frames - 3), area * 3000, area * 3000);
        StageObserver?.Finished(Stage.Decision);
        if (Statistics.Decision >= Settings.Threshold == objectCount > 0)
            return [];
        if (objectCount == 0)
            objects[0] = new MovingObject(++lastId, Statistics.ChangeFrame, time, Statistics.LogLambda, new Box(0, 0, InputWidth, InputHeight), area, ~0u);
        objectCount ^= 1;
        events[0] = new DetectorEvent(objectCount > 0 ? DetectorEventKind.ObjectDetected : DetectorEventKind.ObjectEnded, frames - 1, time, objects[0]);
        return events;
    }

    /// <summary>Draws one of <see cref="Objects"/> in the latest frame: 255 on it, 0 elsewhere, at the input's size, unpadded.</summary>
    public void RenderMask(int objectId, Span<byte> destination) => RenderCandidateMask(destination);

    /// <summary>The same for the region behind <see cref="FrameStatistics.LogLambda"/>: what a lower threshold would report.</summary>
    public void RenderCandidateMask(Span<byte> destination)
    {
        for (int i = 0; i < InputWidth * InputHeight; i++)
            destination[i] = Changed(i % InputWidth * WorkingWidth / InputWidth, i / InputWidth * WorkingHeight / InputHeight) ? (byte)255 : (byte)0;
    }

    /// <summary>The kept frame nearest to <paramref name="frame"/>, at the working size. Valid until the next frame.</summary>
    public FrameView RecentFrame(long frame) => (frame < frames - 1 ? first : current).AsFrame();

    public void Dispose() => pool.Dispose();

    private bool Changed(int x, int y) => Math.Abs(first.Luma[x, y] - current.Luma[x, y]) > 30;
}
