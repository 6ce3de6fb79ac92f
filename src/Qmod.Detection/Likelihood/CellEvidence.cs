namespace Qmod.Detection;

/// <summary>Measures every cell against its place's null hypothesis, for the log-likelihood ratio of an object there.</summary>
/// <remarks>The floor under each logarithm is about what noise alone gives.</remarks>
/// <param name="watched">Zero where motion is ignored.</param>
internal sealed class CellEvidence(
    PlanePool pool, int columns, int rows, MotionPipeline motion, SceneryModel scenery, Perceptron network, Plane<float> watched)
{
    /// <summary>One cell's ratio counts up to this, so that a few cells cannot speak for a region.</summary>
    public const float LargestRatio = 8;

    public const float LeastTravel = 0.3f, LeastColour = 0.004f;

    /// <summary>Travel counts in full once the gains along it reach this.</summary>
    private const float FullSupport = 2.5f;

    private readonly Plane<float>[] planes = [.. Enumerable.Range(0, Features.PerCell).Select(_ => pool.TakeGrid(columns, rows))];
    private readonly float[] picture = new float[Features.PerPicture];
    private readonly Plane<float> scratch = pool.TakeGrid(columns, rows), trust = pool.TakeGrid(columns, rows);
    private readonly Blur blur = new(pool, columns, rows);
    private readonly Quantile quantile = new();

    /// <summary>Indexed by <see cref="CellFeature"/>.</summary>
    public ReadOnlySpan<Plane<float>> Planes => planes;

    /// <summary>Indexed by <see cref="PictureFeature"/>.</summary>
    public ReadOnlySpan<float> Picture => picture;

    public Plane<float> LogRatio { get; } = pool.TakeGrid(columns, rows);

    /// <summary>How often each place's scenery has looked like an object.</summary>
    public Plane<float> UsualObjectChance { get; } = pool.TakeGrid(columns, rows);

    public Plane<float> this[CellFeature feature] => planes[(int)feature];

    /// <param name="unclaimed">Zero under what behaved like an object in the frame before.</param>
    public void Measure(Plane<float> unclaimed)
    {
        MeasureResiduals();
        MeasureMotion(unclaimed);
        MeasureBackground(unclaimed);
        MeasureCamera(unclaimed);
        network.Evaluate(planes, picture, scratch);
        Pointwise.Clamp(scratch, -LargestRatio, LargestRatio, LogRatio);
        Grid.Scale(watched, 2 * LargestRatio, -LargestRatio, scratch);
        Pointwise.Min(LogRatio, scratch, LogRatio);

        // A ramp stands in for the logistic function.
        Grid.Scale(LogRatio, 0.2f, 0.5f, scratch);
        Pointwise.Clamp(scratch, 0, 1, scratch);
        scenery.Observe(Level.ObjectChance, scratch);
        scenery.Anchor.ToPicture(scenery.Usual[Level.ObjectChance], UsualObjectChance);
    }

    private void MeasureResiduals()
    {
        DistantComparison distant = motion.Flow.Distant;
        motion.Window[0].Gain.CopyTo(this[CellFeature.Gain]);
        distant.Gain.CopyTo(this[CellFeature.LongGain]);
        Pointwise.Log(motion.Flow.GainSum, 0.2f, this[CellFeature.GainSum]);
        Pointwise.Log(motion.Pair.NullResidual, ResidualMeter.LeastNoise, this[CellFeature.NullResidual]);
        Pointwise.Log(distant.NullResidual, ResidualMeter.LeastNoise, this[CellFeature.LongNullResidual]);
        Pointwise.Log(distant.DenseResidual, ResidualMeter.LeastNoise, this[CellFeature.LongDenseResidual]);
        Pointwise.Log(distant.CoarseChange, ResidualMeter.LeastNoise, this[CellFeature.CoarseChange]);
        Pointwise.Log(motion.Meter.Detail, ResidualMeter.LeastNoise, this[CellFeature.Detail]);
        distant.Solidity.CopyTo(this[CellFeature.Solidity]);
        scenery.Observe(Level.NullResidual, distant.NullResidual);
        Recall(scenery.Usual[Level.NullResidual], ResidualMeter.LeastNoise, CellFeature.UsualNullResidual);
        Set(PictureFeature.SensorNoise, Portable.Log(motion.Meter.SensorNoise));
    }

    private void MeasureMotion(Plane<float> unclaimed)
    {
        CumulativeFlow flow = motion.Flow;
        Pointwise.Log(flow.Step, LeastTravel / 2, this[CellFeature.Step]);
        Pointwise.Log(flow.Distance, LeastTravel, this[CellFeature.Travel]);
        Pointwise.Divide(flow.Distance, flow.PathLength, LeastTravel, this[CellFeature.Straightness]);

        Grid.Scale(flow.Support, 1 / FullSupport, 0, scratch);
        Pointwise.Clamp(scratch, 0, 1, scratch);
        Grid.Multiply(scratch, flow.Distance, scratch);
        scenery.Observe(Level.Motion, scratch);
        Spread(LeastTravel / 3, unclaimed, CellFeature.Motion, CellFeature.NearMotion, CellFeature.WideMotion,
            PictureFeature.MedianMotion, PictureFeature.HighMotion);
        Recall(scenery.Usual[Level.Motion], LeastTravel / 3, CellFeature.UsualMotion);
        Set(PictureFeature.UsualPeakMotion, Portable.Log(scenery.Usual.Peak(Level.Motion) + LeastTravel));
    }

    private void MeasureBackground(Plane<float> unclaimed)
    {
        AppearanceDistance distance = scenery.Distance;
        ToPicture(distance.Colour);
        Spread(LeastColour, unclaimed, CellFeature.ColourDistance, CellFeature.NearColourDistance, CellFeature.WideColourDistance,
            PictureFeature.MedianColourDistance, PictureFeature.HighColourDistance);
        Recall(distance.MeanColour, LeastColour, CellFeature.MeanColourDistance);
        Recall(distance.Chroma, LeastColour, CellFeature.ChromaDistance);
        Recall(distance.Structure, 2 * LeastColour, CellFeature.StructureDistance);
        Recall(scenery.Usual[Level.ColourDistance], LeastColour, CellFeature.UsualColourDistance);
        Recall(scenery.Usual[Level.StructureDistance], 2 * LeastColour, CellFeature.UsualStructureDistance);
        Set(PictureFeature.UsualPeakColourDistance, Portable.Log(scenery.Usual.Peak(Level.ColourDistance) + LeastColour));
        Lack(scenery.Usual.ObservedSeconds, 1, CellFeature.Unobserved);
        Lack(distance.Samples, 0.01f, CellFeature.Unsampled);
    }

    private void MeasureCamera(Plane<float> unclaimed)
    {
        Set(PictureFeature.FrameInterval, Portable.Log(motion.FrameSeconds));
        Set(PictureFeature.PairInterval, Portable.Log(motion.PairSeconds / motion.FrameSeconds + 1));
        Set(PictureFeature.History, 1f / Math.Min(motion.Window.Pairs, 12));
        Set(PictureFeature.CameraSpeed, Portable.Log(motion.Pair.CameraSpeed + 0.1f));
        Set(PictureFeature.CameraMoves, scenery.Anchor.IsFixed ? 0 : 1);

        Grid.Multiply(motion.Pair.Confidence, unclaimed, trust);
        Grid.Multiply(trust, motion.Flow.Distant.Kept, trust);
        Grid.Multiply(trust, trust, trust);
        Set(PictureFeature.Parallax, Portable.Log(quantile.Of(motion.Flow.Distance, trust).At(0.5f) + LeastTravel / 3));

        Plane<float> atEdge = this[CellFeature.AtEdge];
        atEdge.Fill(1);
        atEdge.Window(motion.Meter.Whole.Grow(-1)).Fill(0.5f);
        atEdge.Window(motion.Meter.Whole.Grow(-2)).Clear();
    }

    /// <summary>Takes what <see cref="scratch"/> holds at each cell, near it, widely around it, and over the picture.</summary>
    private void Spread(float floor, Plane<float> unclaimed, CellFeature own, CellFeature near, CellFeature wide,
        PictureFeature median, PictureFeature high)
    {
        Pointwise.Log(scratch, floor, this[own]);
        blur.Apply(this[own], 1, this[near]);
        blur.Apply(this[own], Blur.MostHalvings, this[wide]);
        quantile.Of(scratch, unclaimed);
        Set(median, Portable.Log(quantile.At(0.5f) + floor));
        Set(high, Portable.Log(quantile.At(0.9f) + floor));
    }

    private void Recall(Plane<float> remembered, float floor, CellFeature feature)
    {
        scenery.Anchor.ToPicture(remembered, scratch);
        Pointwise.Log(scratch, floor, this[feature]);
    }

    /// <summary>One where there is none of <paramref name="amount"/>, and a half at <paramref name="half"/>.</summary>
    private void Lack(Plane<float> amount, float half, CellFeature feature)
    {
        ToPicture(amount);
        Pointwise.Divide(scratch, scratch, half, scratch);
        Grid.Scale(scratch, -1, 1, this[feature]);
    }

    private void ToPicture(Plane<float> remembered)
    {
        scenery.Anchor.ToPicture(remembered, scratch);
        scenery.Anchor.DropNewlySeen(scratch);
    }

    private void Set(PictureFeature feature, float value) => picture[(int)feature] = value;
}
