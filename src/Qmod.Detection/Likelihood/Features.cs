namespace Qmod.Detection;

// The inputs of the fitted log-likelihood ratios. Most are logarithms, so that a difference of two is a ratio.
// docs/algorithm.md groups them into terms.

/// <summary>Measured at every cell. A region has the mean of each.</summary>
internal enum CellFeature
{
    /// <summary>The share of Res^null that the dense warp takes away, in the newest pair.</summary>
    Gain,

    /// <summary>The fading sum of that along the cell's trajectory.</summary>
    GainSum,
    LongGain,
    NullResidual,
    LongNullResidual,
    LongDenseResidual,
    Step,
    Travel,
    Straightness,
    Solidity,
    CoarseChange,

    /// <summary>Travel, as far as the gains bear it out.</summary>
    Motion,
    NearMotion,
    WideMotion,
    UsualMotion,
    UsualNullResidual,
    ColourDistance,
    MeanColourDistance,
    ChromaDistance,
    StructureDistance,
    NearColourDistance,
    WideColourDistance,
    UsualColourDistance,
    UsualStructureDistance,

    /// <summary>Near one for a place that has not been observed yet, whose null must be wide.</summary>
    Unobserved,

    /// <summary>One where there is no background to compare with.</summary>
    Unsampled,
    Detail,
    AtEdge,
}

/// <summary>Measured once a frame, over what no object has claimed.</summary>
internal enum PictureFeature
{
    FrameInterval,
    PairInterval,
    History,
    SensorNoise,
    CameraSpeed,
    CameraMoves,
    Parallax,
    MedianMotion,
    HighMotion,
    MedianColourDistance,
    HighColourDistance,
    UsualPeakMotion,
    UsualPeakColourDistance,
}

/// <summary>Measured for each candidate region.</summary>
internal enum RegionFeature
{
    /// <summary>log(Res^null / Res^1): the paper's two-region residual, in the newest pair.</summary>
    ResidualRatio,
    LongResidualRatio,

    /// <summary>Res^1 against the region's detail: high for what does not keep its look.</summary>
    ObjectResidual,
    LongObjectResidual,
    MeanResidualRatio,
    GainSinceChange,
    PairsSinceChange,

    /// <summary>The two-region residual cell by cell, over both lags: what w^1 gains inside, and loses around it.</summary>
    RegionGain,
    SurroundGain,
    Attachment,

    /// <summary>One where it moves with the null warp. The two hypotheses are then the same, however it looks.</summary>
    Rest,

    TravelSinceChange,
    StraightnessSinceChange,
    Speed,
    Descent,
    Acceleration,
    Age,
    TrackTravel,
    TrackStraightness,

    /// <summary>How far the region itself has gone. That of a stream stays, while its texture travels.</summary>
    Displacement,

    /// <summary>By how much it falls short of its texture's travel, once it has had the time to show that.</summary>
    Streaming,

    /// <summary>The furthest that it has been, against its breadth.</summary>
    Departure,
    RunSeconds,

    /// <summary>For how long beyond a second it has gone one way, as far as the two-region residual bears that out.</summary>
    Persistence,

    /// <summary>The same where neither parallax nor gravity can be the cause: a fixed camera, and no fall.</summary>
    Passage,

    Isotropy,
    CellIsotropy,
    UprightEdges,
    Saturation,
    ChromaSpread,

    /// <summary>How much of the picture has its colour. A branch is one of many.</summary>
    ColourShare,
    ChromaFromSurround,

    Size,
    Compactness,
    ColourSeparation,
    Overlap,
    ColourChange,
    CutOff,

    /// <summary>It began at the picture's edge, and has come inwards. An object cannot appear from nowhere.</summary>
    Entered,

    CellRatio,
    UsualObjectChance,
    PeakObjectChance,

    /// <summary>How often what looked like an object here has gone nowhere.</summary>
    Swayed,
    SurroundCellRatio,
    SurroundStep,
    SurroundFlowConfidence,
    SurroundDenseResidual,
    OtherMovers,
    LikeMovers,
}

/// <summary>Where each feature stands among a network's inputs.</summary>
internal static class Features
{
    public static readonly int PerCell = Enum.GetValues<CellFeature>().Length;
    public static readonly int PerPicture = Enum.GetValues<PictureFeature>().Length;

    public static readonly string[] OfCell = [.. Enum.GetNames<CellFeature>(), .. Enum.GetNames<PictureFeature>()];
    public static readonly string[] OfRegion = [.. OfCell, .. Enum.GetNames<RegionFeature>()];

    public static ref float At(this float[] inputs, RegionFeature feature) => ref inputs[OfCell.Length + (int)feature];
}
