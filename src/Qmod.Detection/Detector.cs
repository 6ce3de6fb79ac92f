using System.Runtime.InteropServices;

namespace Qmod.Detection;

/// <summary>
/// Watches frames of one size for objects that start to move. It allocates nothing after construction. Not thread-safe.
/// </summary>
public sealed class Detector : IDetector
{
    public const int MinimumInputSide = 16;
    public const int MaximumObjects = 8;

    /// <summary>A frame that comes sooner after the last is passed over, as it would say nearly the same.</summary>
    public static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(45);

    private const int MinimumWorkingHeight = 48;

    private readonly PlanePool pool = new();
    private readonly List<DetectorEvent> events = new(MaximumObjects + 3);
    private readonly Workers workers;
    private readonly FrameScaler scaler;
    private readonly CameraHealth health;
    private readonly IgnoreMap ignored;
    private readonly MotionPipeline motion;
    private readonly SceneryModel scenery;
    private readonly FlowClustering clustering;
    private readonly Segmenter segmenter;
    private readonly Tracker tracker;
    private readonly StoppingRule rule;
    private readonly MaskRenderer renderer;
    private readonly ObjectMask mask = new();
    private long frames;
    private bool hasKeyFrame;

    public Detector(int inputWidth, int inputHeight, DetectorSettings settings)
        : this(inputWidth, inputHeight, settings, FittedParameters.BuiltIn)
    {
    }

    internal Detector(int inputWidth, int inputHeight, DetectorSettings settings, FittedParameters parameters,
        int windowLength = FrameWindow.DefaultLength)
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
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        ignored = new IgnoreMap(pool, columns, rows);
        ignored.Draw(settings);
        health = new CameraHealth(pool, width, height);
        Candidates = new CandidateSet(pool, columns, rows);
        motion = new MotionPipeline(pool, width, height, windowLength, workers, ignored.Watched, Candidates.Unclaimed);
        scenery = new SceneryModel(pool, columns, rows);
        CellEvidence = new CellEvidence(pool, columns, rows, motion, scenery, parameters.Cell, ignored.Watched);
        clustering = new FlowClustering(pool, columns, rows);
        RegionTools tools = new(pool, width, height, motion, motion.Sobolev);
        RegionTools moreTools = new(pool, width, height, motion, new SobolevWarp(pool, columns, rows, workers));
        RegionMeter MeterWith(RegionTools own) => new(pool, columns, rows, motion, CellEvidence, clustering, own);
        RegionEvidence = new RegionEvidence(motion, Candidates, [MeterWith(tools), MeterWith(moreTools)], parameters.Region);
        segmenter = new Segmenter(pool, width, height, motion, clustering, tools);
        ZoneMap zones = new(pool, columns, rows);
        tracker = new Tracker(pool, columns, rows, (inputWidth, inputHeight), zones, Candidates, events);
        tracker.UseZones(settings.Zones);
        rule = new StoppingRule(motion, Candidates, segmenter, tracker);
        renderer = new MaskRenderer(pool, width, height, inputWidth, inputHeight);

        // This gives the mask its memory now.
        renderer.RenderNothing(mask);
    }

    public DetectorSettings Settings { get; private set; }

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

    /// <summary>Whether the latest frame was measured. The evidence below is that of the last one that was.</summary>
    internal bool WasMeasured { get; private set; }

    internal CellEvidence CellEvidence { get; }

    internal RegionEvidence RegionEvidence { get; }

    internal CandidateSet Candidates { get; }

    internal WorkArea Changed => motion.Change.Area;

    internal Plane<int> ClusterLabels => clustering.Labels;

    public CameraCondition Camera
    {
        get => health.Condition;
        set => health.Condition = value;
    }

    private FrameRecord Now => motion.Window[0];

    private bool IsFitted => Settings.Mode != DetectionMode.Paper;

    public bool TryAdopt(DetectorSettings settings)
    {
        if (settings.WorkingWidth != Settings.WorkingWidth)
            return false;
        Settings = settings;
        ignored.Draw(settings);
        tracker.UseZones(settings.Zones);
        workers.Resize(Math.Clamp(settings.Threads, 1, DetectorSettings.MaximumThreads));
        return true;
    }

    /// <summary>Takes the next frame. <paramref name="time"/> must not go backwards; gaps in it are dropped frames.</summary>
    /// <returns>What happened at this frame, valid until the next call.</returns>
    public ReadOnlySpan<DetectorEvent> Process(in FrameView frame, TimeSpan time)
    {
        events.Clear();
        (WasMeasured, Statistics) = (false, Statistics with { Frame = frames });
        hasKeyFrame |= !frame.MayRepeat;
        if (!motion.PassesOver(frames, time) && Prepare(frame, time) && EstimateMotion())
        {
            Propose();
            Score();
            Learn();
            Track();
            Decide();
        }

        tracker.Settle(frames++, time, Settings);
        StageObserver?.Finished(Stage.Tracking);
        return CollectionsMarshal.AsSpan(events);
    }

    /// <summary>Counts a frame that was lost, so that later ones keep their numbers.</summary>
    public void SkipFrame() => frames++;

    /// <summary>
    /// Draws one of <see cref="Objects"/> in the latest frame: 255 on it, 0 elsewhere, at the input's size, unpadded.
    /// </summary>
    public void RenderMask(int objectId, Span<byte> destination)
    {
        CopyMask(objectId, mask);
        mask.Read(destination);
    }

    public void CopyMask(int objectId, ObjectMask destination)
    {
        foreach (Track track in tracker.Tracks)
        {
            if (track.Subject.Id == objectId)
            {
                if (track.Cluster.Size > 0)
                    Render(track.Cluster, destination);
                else
                    renderer.Render(track.Region, mask: null, destination);
                return;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(objectId), objectId, "No open event has this object.");
    }

    /// <summary>
    /// The same for the region behind <see cref="FrameStatistics.LogLambda"/>: what a lower threshold would report.
    /// </summary>
    public void RenderCandidateMask(Span<byte> destination)
    {
        if (rule.Best.Size > 0)
            Render(rule.Best, mask);
        else
            renderer.RenderNothing(mask);
        mask.Read(destination);
    }

    /// <summary>The kept frame nearest to <paramref name="frame"/>, at the working size. Valid until the next frame.</summary>
    public FrameView RecentFrame(long frame) => motion.Window.Nearest(frame).Picture.AsFrame();

    public void Dispose()
    {
        workers.Dispose();
        pool.Dispose();
    }

    /// <returns>Whether the frame brings anything new.</returns>
    private bool Prepare(in FrameView frame, TimeSpan time)
    {
        YuvImage picture = motion.Window.Incoming.Picture;
        scaler.Scale(frame, picture, motion.EarlyWorkers);
        StageObserver?.Finished(Stage.Scaling);

        // A frame that brings nothing new has the detail of the last one that did.
        bool isNew = motion.Admit(frames, time);
        if (health.Observe(picture.Luma, Now.Recent.Pyramid[RecentPlanes.CellLevel], time, !hasKeyFrame) is { } cameraState)
            events.Add(new DetectorEvent(cameraState, frames, time, default));
        hasKeyFrame = false;
        StageObserver?.Finished(Stage.Preparation);
        return isNew;
    }

    /// <returns>False at the first frame and at a cut, where everything starts afresh.</returns>
    private bool EstimateMotion()
    {
        motion.EstimateFlow();
        StageObserver?.Finished(Stage.Flow);
        if (motion.Window.Pairs > 0)
            motion.EstimateNullWarp(scenery.IsCameraFixed);
        WasMeasured = motion.Window.Pairs > 0 && !motion.RestartAtCut();
        if (!WasMeasured)
        {
            scenery.Reset(Now, motion.Meter);
            Candidates.Clear();
            tracker.Follow(clustering, Now);
            Statistics = rule.Decide(Settings);
        }

        StageObserver?.Finished(Stage.NullWarp);
        return WasMeasured;
    }

    private void Propose()
    {
        workers.Both(this, static detector => detector.motion.Flow.Advance(),
            static detector => detector.scenery.Compare(detector.Now, detector.motion.Meter, detector.motion.Change));
        CellEvidence.Measure(Candidates.Unclaimed, IsFitted);
        clustering.Find(CellEvidence.LogRatio, Now.Flow, motion.Flow.Travel);
        Candidates.Link(clustering, Now);
        StageObserver?.Finished(Stage.Proposal);
    }

    private void Score()
    {
        RegionEvidence.Update(clustering.Clusters.Length, IsFitted);
        StageObserver?.Finished(Stage.Evidence);
    }

    private void Learn()
    {
        Candidates.Claim();
        scenery.Learn(Now, motion.Flow, Candidates.Unclaimed);
        StageObserver?.Finished(Stage.Learning);
    }

    private void Track()
    {
        tracker.Follow(clustering, Now);
        StageObserver?.Finished(Stage.Tracking);
    }

    private void Decide()
    {
        Statistics = rule.Decide(Settings);
        StageObserver?.Finished(Stage.Decision);
        rule.RaiseAlarm(Settings);
        StageObserver?.Finished(Stage.Segmentation);
    }

    private void Render(in Cluster cluster, ObjectMask destination)
    {
        segmenter.Segment(cluster);
        renderer.Render(segmenter.Region, segmenter.Mask, destination);
    }
}
