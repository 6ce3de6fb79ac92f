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
    private readonly ForwardCheck forwardCheck;
    private TexturePyramid current, previous;
    private long checkedFrame;
    private TimeSpan offeredAt;

    // A frame that is passed over takes the place of the older pyramid.
    private bool holdsPair;

    /// <param name="watched">Zero where motion is ignored.</param>
    /// <param name="unclaimed">Kept at zero, by its owner, under what behaves like an object.</param>
    public MotionPipeline(PlanePool pool, int width, int height, int windowLength, Workers workers, Plane<float> watched,
        Plane<float> unclaimed)
    {
        (int columns, int rows) = (width / Cells.Side, height / Cells.Side);
        (this.watched, this.unclaimed) = (watched, unclaimed);
        textureFilter = new TextureFilter(pool, width, height);
        (current, previous) = (new TexturePyramid(pool, width, height), new TexturePyramid(pool, width, height));
        Window = new FrameWindow(pool, width, height, windowLength);
        Meter = new ResidualMeter(pool, width, height);
        Sobolev = new SobolevWarp(pool, columns, rows);
        Pair = new PairAnalysis(pool, width, height, Meter, Sobolev, workers);
        Flow = new CumulativeFlow(pool, columns, rows, Meter, watched);
        gate = new StillnessGate(pool, columns, rows, Meter);
        forwardCheck = new ForwardCheck(pool, width, height, workers);
        (background, trust) = (pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));
        Flow.Clear();
    }

    public FrameWindow Window { get; }

    public ResidualMeter Meter { get; }

    public SobolevWarp Sobolev { get; }

    public PairAnalysis Pair { get; }

    public CumulativeFlow Flow { get; }

    /// <summary>The usual time between the frames that could be analysed, whether or not they were still.</summary>
    public float FrameSeconds { get; private set; }

    /// <summary>The time between the newest two frames in the window.</summary>
    public float PairSeconds => Seconds(Window[0].Time - Window[1].Time);

    /// <returns>The picture's texture at one value a cell.</returns>
    public Plane<byte> Prepare(YuvImage picture)
    {
        holdsPair = false;
        textureFilter.Build(picture.Luma, previous);
        return previous[FrameRecord.CellLevel];
    }

    /// <summary>Adds the prepared picture to the window, unless it brings nothing new.</summary>
    /// <returns>Whether there is a new pair of frames to analyse.</returns>
    public bool Admit(YuvImage picture, long frame, TimeSpan time)
    {
        TimeSpan waited = time - Window[0].Time;
        if (Window.Count > 0 && waited < ShortestPair && frame - Window[0].Frame <= MostFramesPassedOver)
            return false;
        if (Window.Count > 0)
            FrameSeconds = Portable.Lerp(FrameSeconds, Seconds(time - offeredAt), FrameSeconds > 0 ? 0.2f : 1);
        offeredAt = time;
        if (Window.Pairs > 0 && waited < LongestSkip && gate.IsStill(previous[0], current[0], watched))
            return false;

        (current, previous) = (previous, current);
        Window.Advance().Store(picture, current, frame, time);
        return holdsPair = Window.Pairs > 0;
    }

    public void EstimateFlow() => Pair.EstimateFlow(current, previous, Window[0]);

    public void EstimateNullWarp(bool wasFixed)
    {
        Warping.Values(Flow.Steadiness, Window[0].Flow, background);
        Grid.Scale(unclaimed, 1 - ClaimedTrust, ClaimedTrust, trust);
        Grid.Multiply(background, trust, background);
        Pair.EstimateNullWarp(previous[0], background, wasFixed, Window[0]);
    }

    /// <summary>
    /// The newest pair's <see cref="ForwardCheck.Consistency"/>. Only segmentation needs it, so most frames never compute it.
    /// </summary>
    public Plane<float> Consistency()
    {
        if (checkedFrame != Window[0].Frame && holdsPair)
            forwardCheck.Measure(current, previous, Window[0]);
        else if (checkedFrame != Window[0].Frame)
            forwardCheck.Consistency.Fill(1);
        checkedFrame = Window[0].Frame;
        return forwardCheck.Consistency;
    }

    /// <returns>False after a cut, when nothing links the newest frame to the others.</returns>
    public bool AccumulateFlow()
    {
        if (Window.Pairs > 1 && Pair.IsCut(Window[0], Window[1]))
        {
            Window.Restart();
            Flow.Clear();
            return false;
        }

        Flow.Advance(Window);
        return true;
    }

    /// <summary>Within the rates that the likelihood ratios were fitted on, whatever the time stamps say.</summary>
    private static float Seconds(TimeSpan interval) => (float)Math.Clamp(interval.TotalSeconds, ShortestPair.TotalSeconds, 1);
}
