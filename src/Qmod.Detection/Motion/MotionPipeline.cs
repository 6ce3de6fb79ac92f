namespace Qmod.Detection;

/// <summary>Everything that is done to a frame before any region is looked at.</summary>
internal sealed class MotionPipeline
{
    /// <summary>The whole picture is analysed this often even if nothing changes, to keep the noise's estimate fresh.</summary>
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromSeconds(1);

    /// <summary>Whatever the time stamps say.</summary>
    private const int MostFramesPassedOver = 3;

    /// <summary>What objects count for in the null warp: not nothing, so that a crowd leaves something to fit it to.</summary>
    private const float ClaimedTrust = 0.03f;

    private readonly FlickerFilter flickerFilter;
    private readonly TextureFilter textureFilter;
    private readonly Plane<float> background, trust, unclaimed;
    private readonly Plane<byte>[] olderTextures;
    private readonly ForwardCheck forwardCheck;
    private long checkedFrame, offeredFrame;
    private TimeSpan offeredAt, refreshedAt;
    private bool wasStill;

    /// <param name="watched">Zero where motion is ignored.</param>
    /// <param name="unclaimed">Kept at zero, by its owner, under what behaves like an object.</param>
    public MotionPipeline(PlanePool pool, int width, int height, int windowLength, Workers workers, Plane<float> watched,
        Plane<float> unclaimed)
    {
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        (this.unclaimed, Workers) = (unclaimed, workers);
        flickerFilter = new FlickerFilter(height);
        textureFilter = new TextureFilter(pool, width, height);
        olderTextures = [.. Enumerable.Range(1, RegionWarps.MaximumLags - 1).Select(_ => pool.TakePicture(width, height))];
        Window = new FrameWindow(pool, width, height, windowLength);
        Meter = new ResidualMeter(pool, width, height, workers);
        Sobolev = new SobolevWarp(pool, columns, rows, workers);
        Change = new ChangeMap(pool, columns, rows, Meter, watched);
        Pair = new PairAnalysis(pool, width, height, Meter, Change, Sobolev, workers);
        Flow = new CumulativeFlow(pool, columns, rows, Window, Meter, Change, workers);
        forwardCheck = new ForwardCheck(pool, width, height, workers);
        (background, trust) = (pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
        Flow.Clear();
    }

    public FrameWindow Window { get; }

    public Workers Workers { get; }

    /// <summary>For the work before a frame is admitted. While the scene is still, the other threads are left asleep.</summary>
    public Workers EarlyWorkers => wasStill ? Workers.Alone : Workers;

    public ResidualMeter Meter { get; }

    public ChangeMap Change { get; }

    public SobolevWarp Sobolev { get; }

    public PairAnalysis Pair { get; }

    public CumulativeFlow Flow { get; }

    /// <summary>The usual time between the frames that could be analysed, whether or not they were still.</summary>
    public float FrameSeconds { get; private set; }

    /// <summary>The time between the newest two frames in the window.</summary>
    public float PairSeconds => SecondsBack(1);

    public float SecondsBack(int lag) => lag * Seconds((Window[0].Time - Window[lag].Time) / lag);

    public bool PassesOver(long frame, TimeSpan time) =>
        Window.Count > 0 && time - offeredAt < Detector.ShortestInterval && frame - offeredFrame <= MostFramesPassedOver;

    /// <summary>Adds the incoming picture to the window, unless it brings nothing new.</summary>
    public bool Admit(long frame, TimeSpan time)
    {
        flickerFilter.Apply(Window.Incoming.Picture.Luma, Seconds(time - offeredAt));
        if (Window.Count > 0)
            FrameSeconds = Portable.Lerp(FrameSeconds, Seconds(time - offeredAt), FrameSeconds > 0 ? 0.2f : 1);
        (offeredFrame, offeredAt) = (frame, time);

        Plane<byte> texture = Window.Incoming.Texture;
        textureFilter.BuildFinest(Window.Incoming.Picture.Luma, texture, EarlyWorkers);
        bool trustsNoise = Window.Pairs > 0 && time - refreshedAt < RefreshInterval;
        Window.Incoming.IsStill = !Change.Compare(texture, Window[0].Texture, EarlyWorkers);
        wasStill = Window.Incoming.IsStill && trustsNoise;
        if (wasStill)
            return false;
        Window.Advance(frame, time);
        Change.Locate(texture, Window[Flow.Distant.Lag].Texture, trustsNoise, Workers);
        refreshedAt = Change.Area.IsWhole ? time : refreshedAt;
        textureFilter.BuildCoarser(Window[0].Recent.Pyramid, Workers);
        Resampling.ToFloats(Window[0].Recent.Pyramid[RecentPlanes.CellLevel], Window[0].Recent.Shade);
        return true;
    }

    /// <summary>Derives the admitted frame's planes and, unless it is the first, its flow.</summary>
    public void EstimateFlow()
    {
        Workers.Both(this, static motion => motion.SearchPyramid(), static motion => motion.Describe());
        if (Window.Pairs > 0)
            Pair.MeasureFlow(Window[0], Window[1]);
    }

    /// <summary>The comparison along the dense warps does not need the null warp, and fills the time that it takes.</summary>
    public void EstimateNullWarp(bool wasFixed) => Workers.Both((motion: this, wasFixed),
        static all => all.motion.FitNullWarp(all.wasFixed), static all => all.motion.Flow.Distant.FollowFlow());

    /// <summary>
    /// The newest pair's <see cref="ForwardCheck.Consistency"/>. Only segmentation needs it, so most frames never compute it.
    /// </summary>
    public Plane<float> Consistency()
    {
        if (checkedFrame != Window[0].Frame)
            forwardCheck.Measure(Window[0].Recent.Pyramid, Window[1].Recent.Pyramid, Window[0], Change.Area);
        checkedFrame = Window[0].Frame;
        return forwardCheck.Consistency;
    }

    /// <summary>The texture of frame n − <paramref name="lag"/>. Only segmentation reaches frames whose own is gone.</summary>
    /// <param name="index">Of the lag among <see cref="RegionWarps.Lags"/>. Each has a place to make one again.</param>
    public Plane<byte> TextureAt(int lag, int index)
    {
        if (lag <= FrameWindow.LongestRecentLag)
            return Window[lag].Texture;
        textureFilter.BuildFinest(Window[lag].Picture.Luma, olderTextures[index - 1], Workers);
        return olderTextures[index - 1];
    }

    /// <summary>Forgets the earlier frames if nothing links the newest to them.</summary>
    public bool RestartAtCut()
    {
        if (Window.Pairs <= 1 || !Pair.IsCut(Window[0], Window[1]))
            return false;
        Window.Restart();
        Flow.Clear();
        return true;
    }

    /// <summary>Within the rates that the likelihood ratios were fitted on, whatever the time stamps say.</summary>
    private static float Seconds(TimeSpan interval) =>
        (float)Math.Clamp(interval.TotalSeconds, Detector.ShortestInterval.TotalSeconds, 1);

    private void SearchPyramid()
    {
        if (Window.Pairs > 0)
            Pair.EstimateFlow(Window[0], Window[1]);
    }

    private void Describe() => Workers.Both(this,
        static motion => motion.DescribeColour(), static motion => motion.Meter.SetReference(motion.Window[0].Texture));

    private void DescribeColour()
    {
        (YuvImage picture, RecentPlanes now) = (Window[0].Picture, Window[0].Recent);
        Resampling.ToCells(picture.Luma, now.Luma);
        Resampling.HalfSizeToCells(picture.Blue, now.Blue);
        Resampling.HalfSizeToCells(picture.Red, now.Red);
    }

    private void FitNullWarp(bool wasFixed)
    {
        if (Change.IsCameraStill)
        {
            Window[0].NullWarp.Fill(default);
        }
        else
        {
            Warping.Values(Flow.Steadiness, Window[0].Flow, background);
            Grid.Scale(unclaimed, 1 - ClaimedTrust, ClaimedTrust, trust);
            Grid.Multiply(background, trust, background);
            Pair.FitNullWarp(Window[1].Texture, background, wasFixed, Window[0]);
        }

        Pair.MeasureNullWarp(Window[1].Texture, Window[0]);
    }
}
