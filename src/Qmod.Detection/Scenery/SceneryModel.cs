namespace Qmod.Detection;

/// <summary>The null hypothesis of each place: what it has looked like, and how restless it usually is.</summary>
internal sealed class SceneryModel(PlanePool pool, int columns, int rows)
{
    /// <summary>The anchor is renewed once the picture is this many pixels away from it.</summary>
    private const float LongestShift = 10;

    /// <summary>Each sample's share in the mean texture, by which the anchor is checked. Traffic averages out of it.</summary>
    private const float MeanTextureRate = 0.25f;

    private static readonly TimeSpan SampleInterval = TimeSpan.FromSeconds(0.24), LevelInterval = TimeSpan.FromSeconds(0.48);

    /// <summary>The warps to and from the anchor drift apart, so it is renewed this often even under a shaking camera.</summary>
    private static readonly TimeSpan LongestAnchor = TimeSpan.FromSeconds(5);

    private readonly BackgroundSamples samples = new(pool, columns, rows);
    private readonly Appearance now = Appearance.Take(pool, columns, rows);
    private readonly Plane<float> meanTexture = pool.TakeGrid(columns, rows), scratch = pool.TakeGrid(columns, rows);
    private TimeSpan sampledAt, intervalStart, anchoredAt, movedAt;

    public SceneAnchor Anchor { get; } = new(pool, columns, rows);

    /// <summary>Whether the background has stayed in place for some time.</summary>
    public bool IsCameraFixed { get; private set; }

    /// <summary>In the anchor's coordinates.</summary>
    public UsualLevels Usual { get; } = new(pool, columns, rows);

    /// <summary>From the newest frame to the background, in the anchor's coordinates.</summary>
    public AppearanceDistance Distance => samples.Distance;

    /// <summary>Forgets everything, and starts from this frame.</summary>
    public void Reset(FrameRecord first, ResidualMeter meter)
    {
        Anchor.Reset();
        Usual.Reset();
        samples.Reset();
        Describe(first, meter);
        now.Texture.CopyTo(meanTexture);
        Sample(now.Seen, first.Time);
        (intervalStart, anchoredAt, movedAt) = (first.Time, first.Time, first.Time);
        IsCameraFixed = false;
    }

    public void Compare(FrameRecord frame, ResidualMeter meter, ChangeMap change)
    {
        if (!change.IsCameraStill || !Anchor.IsFixed)
            Anchor.Advance(frame.NullWarp, frame.Recent.Shade, meanTexture);
        movedAt = Anchor.IsFixed ? movedAt : frame.Time;
        IsCameraFixed = frame.Time - movedAt >= LevelInterval;
        Describe(frame, meter);
        samples.Compare(now, Anchor.IsFixed ? change.Area.Bands : [meter.Whole], frame.Time);
    }

    /// <param name="unclaimed">Zero where something behaves like an object, which is never learned.</param>
    public void Learn(FrameRecord frame, CumulativeFlow flow, Plane<float> unclaimed)
    {
        Usual.Observe(Level.GainSum, Anchor.InAnchor(flow.GainSum, scratch));
        Usual.Observe(Level.NullResidual, Anchor.InAnchor(flow.Distant.NullResidual, scratch));
        Usual.Observe(Level.ColourDistance, Distance.Colour);
        Anchor.ToAnchor(unclaimed, scratch);
        Anchor.DropOutOfView(scratch);
        Usual.KeepOnly(scratch);
        if (frame.Time - intervalStart >= LevelInterval)
        {
            // A stall is no observation.
            float seconds = (float)Math.Min(1, (frame.Time - intervalStart).TotalSeconds);
            Usual.EndInterval(seconds);
            intervalStart = frame.Time;
        }

        if (frame.Time - sampledAt < SampleInterval)
            return;
        Sample(scratch, frame.Time);
        if (!Anchor.IsFixed && Anchor.Shift < LongestShift && frame.Time - anchoredAt < LongestAnchor)
            return;
        if (!Anchor.IsFixed)
        {
            samples.Carry(Anchor);
            Usual.Carry(Anchor);
            Anchor.Carry(meanTexture, isWeight: false);
            now.Seen.Fill(1);
            Anchor.DropNewlySeen(now.Seen);
            Grid.Scale(now.Seen, -1, 1, scratch);
            Pointwise.Blend(frame.Recent.Shade, scratch, meanTexture);
        }

        Anchor.Reset();
        anchoredAt = frame.Time;
    }

    private void Describe(FrameRecord frame, ResidualMeter meter)
    {
        Anchor.ToAnchor(frame.Recent.Luma, now.Luma);
        Anchor.ToAnchor(frame.Recent.Shade, now.Texture);
        Anchor.ToAnchor(frame.Recent.Blue, now.Blue);
        Anchor.ToAnchor(frame.Recent.Red, now.Red);

        // A logarithm, scaled so that a change of detail weighs about as much as one of texture.
        Pointwise.Log(meter.Detail, 2 * ResidualMeter.LeastNoise, scratch);
        Grid.Scale(scratch, 0.1f, 0, scratch);
        Anchor.ToAnchor(scratch, now.Detail);
        now.Seen.Fill(1);
        Anchor.DropOutOfView(now.Seen);
    }

    private void Sample(Plane<float> scenery, TimeSpan time)
    {
        samples.Take(now, scenery, time);
        Grid.Scale(scenery, MeanTextureRate, 0, scratch);
        Pointwise.Blend(now.Texture, scratch, meanTexture);
        sampledAt = time;
    }
}
