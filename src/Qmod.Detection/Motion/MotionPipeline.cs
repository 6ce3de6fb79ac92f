namespace Qmod.Detection;

/// <summary>Everything that is done to a frame before any region is looked at.</summary>
internal sealed class MotionPipeline
{
    /// <summary>A still scene is analysed this often all the same, so that its noise estimate stays fresh.</summary>
    private static readonly TimeSpan LongestSkip = TimeSpan.FromSeconds(1);

    /// <summary>Above about 40 frames a second some are passed over, so that the window still spans a sway of a branch.</summary>
    private static readonly TimeSpan ShortestPair = TimeSpan.FromMilliseconds(24);

    private const int MostFramesPassedOver = 3;

    /// <summary>What objects count for in the null warp: not nothing, so that a crowd leaves something to fit it to.</summary>
    private const float ClaimedTrust = 0.03f;

    private readonly TextureFilter textureFilter;
    private readonly StillnessGate gate;
    private readonly Plane<float> background, trust, watched, unclaimed;
    private readonly Plane<byte>[] olderTextures;
    private readonly ForwardCheck forwardCheck;
    private long checkedFrame;
    private TimeSpan offeredAt;
    private bool wasStill;

    /// <param name="watched">Zero where motion is ignored.</param>
    /// <param name="unclaimed">Kept at zero, by its owner, under what behaves like an object.</param>
    public MotionPipeline(PlanePool pool, int width, int height, int windowLength, Workers workers, Plane<float> watched,
        Plane<float> unclaimed)
    {
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        (this.watched, this.unclaimed, Workers) = (watched, unclaimed, workers);
        textureFilter = new TextureFilter(pool, width, height);
        olderTextures = [.. Enumerable.Range(1, RegionWarps.MaximumLags - 1).Select(_ => pool.TakePicture(width, height))];
        Colour = new FullColour(pool, width, height);
        Window = new FrameWindow(pool, width, height, windowLength);
        Meter = new ResidualMeter(pool, width, height, workers);
        Sobolev = new SobolevWarp(pool, columns, rows, workers);
        Pair = new PairAnalysis(pool, width, height, Meter, Sobolev, workers);
        Flow = new CumulativeFlow(pool, columns, rows, Window, Meter, watched, workers);
        gate = new StillnessGate(pool, columns, rows, Meter);
        forwardCheck = new ForwardCheck(pool, width, height, workers);
        (background, trust) = (pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
        Flow.Clear();
    }

    public FrameWindow Window { get; }

    public Workers Workers { get; }

    /// <summary>For the work before a frame is admitted. While the scene is still, the other threads are left asleep.</summary>
    public Workers EarlyWorkers => wasStill ? Workers.Alone : Workers;

    /// <summary>Of the newest frame.</summary>
    public FullColour Colour { get; }

    public ResidualMeter Meter { get; }

    public SobolevWarp Sobolev { get; }

    public PairAnalysis Pair { get; }

    public CumulativeFlow Flow { get; }

    /// <summary>Whether half of a frame's texture may show that a still scene has stayed so.</summary>
    public bool TriesEvenRowsFirst { get; init; }

    /// <summary>The usual time between the frames that could be analysed, whether or not they were still.</summary>
    public float FrameSeconds { get; private set; }

    /// <summary>The time between the newest two frames in the window.</summary>
    public float PairSeconds => Seconds(Window[0].Time - Window[1].Time);

    /// <summary>Adds the incoming picture to the window, unless it brings nothing new.</summary>
    public bool Admit(long frame, TimeSpan time)
    {
        TimeSpan waited = time - Window[0].Time;
        if (Window.Count > 0 && waited < ShortestPair && frame - Window[0].Frame <= MostFramesPassedOver)
            return false;
        if (Window.Count > 0)
            FrameSeconds = Portable.Lerp(FrameSeconds, Seconds(time - offeredAt), FrameSeconds > 0 ? 0.2f : 1);
        offeredAt = time;

        wasStill = BuildTextureUnlessStill(Window.Pairs > 0 && waited < LongestSkip);
        if (!wasStill)
            Window.Advance(frame, time);
        return !wasStill;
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
            forwardCheck.Measure(Window[0].Recent.Pyramid, Window[1].Recent.Pyramid, Window[0]);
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
    private static float Seconds(TimeSpan interval) => (float)Math.Clamp(interval.TotalSeconds, ShortestPair.TotalSeconds, 1);

    /// <returns>Whether the incoming frame is still, and may be skipped. Its texture may then be unfinished.</returns>
    private bool BuildTextureUnlessStill(bool maySkip)
    {
        FrameRecord incoming = Window.Incoming;
        if (wasStill && maySkip && TriesEvenRowsFirst)
        {
            textureFilter.BuildEvenRows(incoming.Picture.Luma, incoming.Texture, EarlyWorkers);
            if (gate.IsPlainlyStill(incoming.Texture, Window[0].Texture, watched))
                return true;
            textureFilter.BuildOddRows(EarlyWorkers);
        }
        else
        {
            textureFilter.BuildFinest(incoming.Picture.Luma, incoming.Texture, EarlyWorkers);
        }

        return maySkip && gate.IsStill(incoming.Texture, Window[0].Texture, watched, EarlyWorkers);
    }

    private void SearchPyramid()
    {
        RecentPlanes now = Window[0].Recent;
        textureFilter.BuildCoarser(now.Pyramid, Workers);
        Resampling.ToFloats(now.Pyramid[RecentPlanes.CellLevel], now.Shade);
        if (Window.Pairs > 0)
            Pair.EstimateFlow(Window[0], Window[1]);
    }

    private void Describe() => Workers.Both(this,
        static motion => motion.DescribeColour(), static motion => motion.Meter.SetReference(motion.Window[0].Texture));

    private void DescribeColour()
    {
        RecentPlanes now = Window[0].Recent;
        Colour.Load(Window[0].Picture);
        Resampling.ToCells(Colour.Channels[0], now.Luma);
        Resampling.ToCells(Colour.Channels[1], now.Blue);
        Resampling.ToCells(Colour.Channels[2], now.Red);
    }

    private void FitNullWarp(bool wasFixed)
    {
        Warping.Values(Flow.Steadiness, Window[0].Flow, background);
        Grid.Scale(unclaimed, 1 - ClaimedTrust, ClaimedTrust, trust);
        Grid.Multiply(background, trust, background);
        Pair.EstimateNullWarp(Window[1].Texture, background, wasFixed, Window[0]);
    }
}
