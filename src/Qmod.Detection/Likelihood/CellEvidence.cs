namespace Qmod.Detection;

/// <summary>Measures the changed cells against their places' null hypotheses, for the ratio that proposes regions.</summary>
/// <param name="watched">Zero where motion is ignored.</param>
internal sealed class CellEvidence(
    PlanePool pool, int columns, int rows, MotionPipeline motion, SceneryModel scenery, Perceptron network, Plane<float> watched)
{
    /// <summary>One cell's ratio counts up to this, so that a few cells cannot speak for a region.</summary>
    public const float LargestRatio = 8;

    private readonly Plane<float>[] planes = [.. Enumerable.Range(0, Features.PerCell).Select(_ => pool.TakeGrid(columns, rows))];
    private readonly float[] picture = new float[Features.PerPicture];
    private readonly Plane<float> scratch = pool.TakeGrid(columns, rows), brightening = pool.TakeGrid(columns, rows);
    private readonly Blur blur = new(pool, columns, rows);
    private readonly Quantile quantile = new();

    /// <summary>What each feature before <see cref="CellFeature.Polarity"/> is the logarithm of.</summary>
    private readonly (Plane<float> Values, float Floor)[] measures = new (Plane<float>, float)[(int)CellFeature.Polarity];

    /// <summary>Indexed by <see cref="CellFeature"/>. They hold only in the area that has changed.</summary>
    public ReadOnlySpan<Plane<float>> Planes => planes;

    /// <summary>Indexed by <see cref="PictureFeature"/>.</summary>
    public ReadOnlySpan<float> Picture => picture;

    public Plane<float> LogRatio { get; } = pool.TakeGrid(columns, rows);

    public Plane<float> this[CellFeature feature] => planes[(int)feature];

    /// <param name="unclaimed">Zero under what behaved like an object in the frame before.</param>
    /// <param name="isFitted">If not, the ratio is the dense warp's gain over the null warp, scaled to its range.</param>
    public void Measure(Plane<float> unclaimed, bool isFitted)
    {
        GatherMotion();
        GatherBackground(unclaimed);
        Set(PictureFeature.FrameInterval, motion.FrameSeconds, 0);
        Set(PictureFeature.ChangedShare, motion.Change.Share, Floor.Share);
        Set(PictureFeature.UsualPeakColourDistance, scenery.Usual.Peak(Level.ColourDistance), Floor.Colour);
        Set(PictureFeature.UsualPeakGainSum, scenery.Usual.Peak(Level.GainSum), Floor.Gain);
        picture[(int)PictureFeature.CameraMoves] = scenery.Anchor.IsFixed ? 0 : 1;
        LogRatio.Fill(-LargestRatio);
        motion.Workers.Bands(motion.Change.Area, (cells: this, isFitted),
            static (all, band) => all.cells.Weigh(band, all.isFitted));
    }

    private void GatherMotion()
    {
        (CumulativeFlow flow, DistantComparison distant) = (motion.Flow, motion.Flow.Distant);
        Use(CellFeature.GainSum, flow.GainSum, Floor.Gain);
        Use(CellFeature.Travel, flow.Distance, Floor.Pixels);
        Use(CellFeature.FlowLength, flow.PathLength, Floor.Pixels);
        Use(CellFeature.NullResidual, motion.Pair.NullResidual, Floor.Residual);
        Use(CellFeature.LongNullResidual, distant.NullResidual, Floor.Residual);
        Use(CellFeature.LongDenseResidual, distant.DenseResidual, Floor.Residual);
        Use(CellFeature.CoarseChange, distant.CoarseChange, Floor.Residual);
        Use(CellFeature.Detail, motion.Meter.Detail, Floor.Residual);
        scratch.Fill(128f / 255);
        Pointwise.Difference(motion.Window[0].Recent.Shade, scratch, 1, this[CellFeature.CoarseContrast]);
        Use(CellFeature.CoarseContrast, this[CellFeature.CoarseContrast], Floor.Share);
        blur.Apply(distant.Gain, 1, this[CellFeature.NearGain]);
        Pointwise.Log(flow.GainSum, Floor.Gain, scratch);
        blur.Apply(scratch, Blur.MostHalvings, this[CellFeature.WideGainSum]);
    }

    private void GatherBackground(Plane<float> unclaimed)
    {
        (AppearanceDistance distance, SceneAnchor anchor) = (scenery.Distance, scenery.Anchor);
        UseRemembered(CellFeature.MeanColourDistance, distance.MeanColour, Floor.Colour);
        UseRemembered(CellFeature.ChromaDistance, distance.Chroma, Floor.Colour);
        UseRemembered(CellFeature.StructureDistance, distance.Structure, Floor.Colour);
        UseRemembered(CellFeature.UsualGainSum, scenery.Usual[Level.GainSum], Floor.Gain);
        UseRemembered(CellFeature.UsualResidual, scenery.Usual[Level.NullResidual], Floor.Residual);
        UseRemembered(CellFeature.UsualColourDistance, scenery.Usual[Level.ColourDistance], Floor.Colour);
        UseRemembered(CellFeature.ObservedTime, scenery.Usual.ObservedSeconds, Floor.Seconds);
        anchor.DropNewlySeen(this[CellFeature.ObservedTime]);
        anchor.ToPicture(distance.Brightening, brightening);

        Plane<float> least = this[CellFeature.ColourDistance];
        anchor.ToPicture(distance.Colour, least);
        anchor.DropNewlySeen(least);
        Use(CellFeature.ColourDistance, least, Floor.Colour);
        Set(PictureFeature.HighColourDistance, quantile.Of(least, unclaimed).At(0.9f), Floor.Colour);
        Pointwise.Log(least, Floor.Colour, scratch);
        blur.Apply(scratch, 1, this[CellFeature.NearColourDistance]);
        blur.Apply(scratch, Blur.MostHalvings, this[CellFeature.WideColourDistance]);
    }

    private void Weigh(Box band, bool isFitted)
    {
        Plane<float> meanDistance = measures[(int)CellFeature.MeanColourDistance].Values.Window(band);
        Pointwise.Divide(brightening.Window(band), meanDistance, Floor.Share, this[CellFeature.Polarity].Window(band));
        for (int feature = 0; feature < measures.Length; feature++)
            Pointwise.Log(measures[feature].Values.Window(band), measures[feature].Floor, planes[feature].Window(band));

        Plane<float> ratio = LogRatio.Window(band), most = scratch.Window(band);
        if (isFitted)
            network.Evaluate(planes, picture, band, LogRatio);
        else
            Grid.Scale(motion.Flow.Distant.Gain.Window(band), 2 * LargestRatio, -LargestRatio, ratio);
        Pointwise.Clamp(ratio, -LargestRatio, LargestRatio, ratio);
        Grid.Scale(watched.Window(band), 2 * LargestRatio, -LargestRatio, most);
        Pointwise.Min(ratio, most, ratio);
    }

    private void Use(CellFeature feature, Plane<float> values, float floor) => measures[(int)feature] = (values, floor);

    private void UseRemembered(CellFeature feature, Plane<float> remembered, float floor) =>
        Use(feature, scenery.Anchor.InPicture(remembered, this[feature]), floor);

    private void Set(PictureFeature feature, float value, float floor) => picture[(int)feature] = Portable.Log(value + floor);
}
