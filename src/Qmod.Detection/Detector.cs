using System.Runtime.InteropServices;

namespace Qmod.Detection;

/// <summary>
/// Watches frames of one size for objects that start to move. It allocates nothing after construction. Not thread-safe.
/// </summary>
public sealed class Detector : IDisposable
{
    public const int MinimumInputSide = 16;
    public const int MaximumObjects = 4;

    private const int MinimumWorkingHeight = 48;

    private readonly PlanePool pool = new();
    private readonly List<DetectorEvent> events = new(2 * MaximumObjects + 1);
    private readonly Workers workers;
    private readonly FrameScaler scaler;
    private readonly YuvImage picture;
    private readonly AreaMap areas;
    private readonly CameraHealth health;
    private readonly MotionPipeline motion;
    private readonly FlowClustering clustering;
    private readonly Tracker tracker;
    private readonly StoppingRule rule;
    private readonly MaskRenderer renderer;
    private long frames;

    public Detector(int inputWidth, int inputHeight, DetectorSettings settings)
        : this(inputWidth, inputHeight, settings, FrameWindow.DefaultLength)
    {
    }

    internal Detector(int inputWidth, int inputHeight, DetectorSettings settings, int windowLength)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(inputWidth, inputHeight), MinimumInputSide);
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.WorkingWidth, DetectorSettings.MinimumWorkingWidth);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.WorkingWidth, DetectorSettings.MaximumWorkingWidth);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.Zones.Count, DetectorSettings.MaximumZones);
        (InputWidth, InputHeight, Settings) = (inputWidth, inputHeight, settings);

        // Whole vectors of cells across, and whole cells down.
        int width = WorkingWidth = settings.WorkingWidth + 8 & -16;
        int height = WorkingHeight = Math.Clamp(width * inputHeight / inputWidth + 2 & -4, MinimumWorkingHeight, 2 * width);
        scaler = new FrameScaler(pool, inputWidth, inputHeight, width, height);
        workers = new Workers(Math.Clamp(settings.Threads, 1, DetectorSettings.MaximumThreads));
        picture = YuvImage.Take(pool, width, height, border: 2);
        areas = new AreaMap(pool, width / Cells.Side, height / Cells.Side, settings);
        health = new CameraHealth(pool, width, height);
        tracker = new Tracker(pool, width, height, (inputWidth, inputHeight), areas, events);
        motion = new MotionPipeline(pool, width, height, windowLength, workers, areas.Watched, tracker.Unclaimed);
        clustering = new FlowClustering(pool, width / Cells.Side, height / Cells.Side);
        rule = new StoppingRule(pool, width, height, settings, motion, clustering, tracker);
        renderer = new MaskRenderer(pool, width, height, inputWidth, inputHeight);
    }

    public DetectorSettings Settings { get; }

    public int InputWidth { get; }

    public int InputHeight { get; }

    public int WorkingWidth { get; }

    public int WorkingHeight { get; }

    /// <summary>Native memory held in pools. It does not change after construction.</summary>
    public long PooledBytes => pool.Bytes;

    public IStageObserver? StageObserver { get; set; }

    /// <summary>A frame that shows nothing new repeats the values of the one before.</summary>
    public FrameStatistics Statistics { get; private set; }

    /// <summary>The objects whose events are open.</summary>
    public ReadOnlySpan<MovingObject> Objects => tracker.Objects;

    /// <summary>Takes the next frame. <paramref name="time"/> must not go backwards; gaps in it are dropped frames.</summary>
    /// <returns>What happened at this frame, valid until the next call.</returns>
    public ReadOnlySpan<DetectorEvent> Process(in FrameView frame, TimeSpan time)
    {
        events.Clear();
        scaler.Scale(frame, picture);
        StageObserver?.Finished(Stage.Scaling);

        Plane<byte> coarseTexture = motion.Prepare(picture);
        if (health.Observe(picture.Luma, coarseTexture, time) is { } cameraState)
            events.Add(new DetectorEvent(cameraState, frames, time, default));
        bool isNew = motion.Admit(picture, frames, time);
        StageObserver?.Finished(Stage.Preparation);

        Statistics = isNew ? Analyse() : Statistics with { Frame = frames };
        tracker.Settle(frames++, time, Settings);
        StageObserver?.Finished(Stage.Decision);
        return CollectionsMarshal.AsSpan(events);
    }

    /// <summary>
    /// Draws one of <see cref="Objects"/> in the latest frame: 255 on it, 0 elsewhere, at the input's size, unpadded.
    /// </summary>
    public void RenderMask(int objectId, Span<byte> destination)
    {
        foreach (Track track in tracker.Tracks)
        {
            if (track.Subject.Id == objectId)
            {
                renderer.Render(track.Region, destination);
                return;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(objectId), objectId, "No open event has this object.");
    }

    /// <summary>
    /// The same for the region behind <see cref="FrameStatistics.LogLambda"/>: what a lower threshold would report.
    /// </summary>
    public void RenderCandidateMask(Span<byte> destination) => renderer.Render(rule.Candidate, destination);

    /// <summary>The kept frame nearest to <paramref name="frame"/>, at the working size. Valid until the next frame.</summary>
    public FrameView RecentFrame(long frame) => motion.Window.Nearest(frame).AsFrame();

    public void Dispose()
    {
        workers.Dispose();
        pool.Dispose();
    }

    private FrameStatistics Analyse()
    {
        motion.EstimateFlow();
        StageObserver?.Finished(Stage.Flow);
        tracker.Propagate(motion.Window[0].Flow);
        motion.EstimateNullWarp();
        StageObserver?.Finished(Stage.NullWarp);
        motion.GatherEvidence();
        clustering.Find(motion.Flow, motion.Scenery);
        StageObserver?.Finished(Stage.Evidence);
        FrameStatistics statistics = rule.Decide();
        StageObserver?.Finished(Stage.Segmentation);
        return statistics;
    }
}
