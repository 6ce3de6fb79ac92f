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

    /// <summary>The features fall into this many groups that can be measured at once.</summary>
    private const int Groups = 3;

    private readonly Plane<float>[] planes = [.. Enumerable.Range(0, Features.PerCell).Select(_ => pool.TakeGrid(columns, rows))];
    private readonly float[] picture = new float[Features.PerPicture];
    private readonly Scratch[] scratches = [.. Enumerable.Range(0, Groups).Select(_ => new Scratch(pool, columns, rows))];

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
        motion.Workers.For(Groups, (cells: this, unclaimed), static (all, group) => all.cells.MeasureGroup(group, all.unclaimed));
        motion.Workers.Bands(motion.Meter.Whole, this, static (cells, band) => cells.Weigh(band));
    }

    /// <summary>Shows the scenery the newest ratios, and brings <see cref="UsualObjectChance"/> up to date.</summary>
    public void ObserveChances()
    {
        // A ramp stands in for the logistic function.
        Plane<float> chance = scratches[0].Values;
        Grid.Scale(LogRatio, 0.2f, 0.5f, chance);
        Pointwise.Clamp(chance, 0, 1, chance);
        scenery.Observe(Level.ObjectChance, chance, UsualObjectChance);
        scenery.Anchor.ToPicture(scenery.Usual[Level.ObjectChance], UsualObjectChance);
    }

    private void MeasureGroup(int group, Plane<float> unclaimed)
    {
        Scratch scratch = scratches[group];
        switch (group)
        {
            case 0:
                MeasureResiduals(scratch);
                MeasureCamera(unclaimed, scratch);
                break;
            case 1:
                MeasureMotion(unclaimed, scratch);
                break;
            default:
                MeasureBackground(unclaimed, scratch);
                break;
        }
    }

    private void Weigh(Box band)
    {
        Plane<float> ratio = LogRatio.Window(band), most = scratches[0].Values.Window(band);
        network.Evaluate(planes, picture, band, LogRatio);
        Pointwise.Clamp(ratio, -LargestRatio, LargestRatio, ratio);
        Grid.Scale(watched.Window(band), 2 * LargestRatio, -LargestRatio, most);
        Pointwise.Min(ratio, most, ratio);
    }

    private void MeasureResiduals(Scratch scratch)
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
        scenery.Observe(Level.NullResidual, distant.NullResidual, scratch.Values);
        Recall(scenery.Usual[Level.NullResidual], ResidualMeter.LeastNoise, CellFeature.UsualNullResidual);
        Set(PictureFeature.SensorNoise, Portable.Log(motion.Meter.SensorNoise));
    }

    private void MeasureMotion(Plane<float> unclaimed, Scratch scratch)
    {
        CumulativeFlow flow = motion.Flow;
        Pointwise.Log(flow.Step, LeastTravel / 2, this[CellFeature.Step]);
        Pointwise.Log(flow.Distance, LeastTravel, this[CellFeature.Travel]);
        Pointwise.Divide(flow.Distance, flow.PathLength, LeastTravel, this[CellFeature.Straightness]);

        Plane<float> supported = scratch.Values;
        Grid.Scale(flow.Support, 1 / FullSupport, 0, supported);
        Pointwise.Clamp(supported, 0, 1, supported);
        Grid.Multiply(supported, flow.Distance, supported);
        scenery.Observe(Level.Motion, supported, spare: this[CellFeature.Motion]);
        Spread(scratch, LeastTravel / 3, unclaimed, CellFeature.Motion, CellFeature.NearMotion, CellFeature.WideMotion,
            PictureFeature.MedianMotion, PictureFeature.HighMotion);
        Recall(scenery.Usual[Level.Motion], LeastTravel / 3, CellFeature.UsualMotion);
        Set(PictureFeature.UsualPeakMotion, Portable.Log(scenery.Usual.Peak(Level.Motion) + LeastTravel));
    }

    private void MeasureBackground(Plane<float> unclaimed, Scratch scratch)
    {
        AppearanceDistance distance = scenery.Distance;
        ToPicture(distance.Colour, scratch.Values);
        Spread(scratch, LeastColour, unclaimed, CellFeature.ColourDistance, CellFeature.NearColourDistance,
            CellFeature.WideColourDistance, PictureFeature.MedianColourDistance, PictureFeature.HighColourDistance);
        Recall(distance.MeanColour, LeastColour, CellFeature.MeanColourDistance);
        Recall(distance.Chroma, LeastColour, CellFeature.ChromaDistance);
        Recall(distance.Structure, 2 * LeastColour, CellFeature.StructureDistance);
        Recall(scenery.Usual[Level.ColourDistance], LeastColour, CellFeature.UsualColourDistance);
        Recall(scenery.Usual[Level.StructureDistance], 2 * LeastColour, CellFeature.UsualStructureDistance);
        Set(PictureFeature.UsualPeakColourDistance, Portable.Log(scenery.Usual.Peak(Level.ColourDistance) + LeastColour));
        Lack(scenery.Usual.ObservedSeconds, 1, CellFeature.Unobserved);
        Lack(distance.Samples, 0.01f, CellFeature.Unsampled);
    }

    private void MeasureCamera(Plane<float> unclaimed, Scratch scratch)
    {
        Set(PictureFeature.FrameInterval, Portable.Log(motion.FrameSeconds));
        Set(PictureFeature.PairInterval, Portable.Log(motion.PairSeconds / motion.FrameSeconds + 1));
        Set(PictureFeature.History, 1f / Math.Min(motion.Window.Pairs, 12));
        Set(PictureFeature.CameraSpeed, Portable.Log(motion.Pair.CameraSpeed + 0.1f));
        Set(PictureFeature.CameraMoves, scenery.Anchor.IsFixed ? 0 : 1);

        Plane<float> trust = scratch.Values;
        Grid.Multiply(motion.Pair.Confidence, unclaimed, trust);
        Grid.Multiply(trust, motion.Flow.Distant.Kept, trust);
        Grid.Multiply(trust, trust, trust);
        Set(PictureFeature.Parallax, Portable.Log(scratch.Quantile.Of(motion.Flow.Distance, trust).At(0.5f) + LeastTravel / 3));

        Plane<float> atEdge = this[CellFeature.AtEdge];
        atEdge.Fill(1);
        atEdge.Window(motion.Meter.Whole.Grow(-1)).Fill(0.5f);
        atEdge.Window(motion.Meter.Whole.Grow(-2)).Clear();
    }

    /// <summary>Takes the scratch's values at each cell, near it, widely around it, and over the picture.</summary>
    private void Spread(Scratch scratch, float floor, Plane<float> unclaimed, CellFeature own, CellFeature near, CellFeature wide,
        PictureFeature median, PictureFeature high)
    {
        Pointwise.Log(scratch.Values, floor, this[own]);
        scratch.Blur.Apply(this[own], 1, this[near]);
        scratch.Blur.Apply(this[own], Blur.MostHalvings, this[wide]);
        Quantile quantile = scratch.Quantile.Of(scratch.Values, unclaimed);
        Set(median, Portable.Log(quantile.At(0.5f) + floor));
        Set(high, Portable.Log(quantile.At(0.9f) + floor));
    }

    private void Recall(Plane<float> remembered, float floor, CellFeature feature) =>
        Pointwise.Log(scenery.Anchor.InPicture(remembered, this[feature]), floor, this[feature]);

    /// <summary>One where there is none of <paramref name="amount"/>, and a half at <paramref name="half"/>.</summary>
    private void Lack(Plane<float> amount, float half, CellFeature feature)
    {
        Plane<float> lack = this[feature];
        ToPicture(amount, lack);
        Pointwise.Divide(lack, lack, half, lack);
        Grid.Scale(lack, -1, 1, lack);
    }

    private void ToPicture(Plane<float> remembered, Plane<float> destination)
    {
        scenery.Anchor.ToPicture(remembered, destination);
        scenery.Anchor.DropNewlySeen(destination);
    }

    private void Set(PictureFeature feature, float value) => picture[(int)feature] = value;

    private sealed class Scratch(PlanePool pool, int columns, int rows)
    {
        public Plane<float> Values { get; } = pool.TakeGrid(columns, rows);

        public Blur Blur { get; } = new(pool, columns, rows);

        public Quantile Quantile { get; } = new();
    }
}
