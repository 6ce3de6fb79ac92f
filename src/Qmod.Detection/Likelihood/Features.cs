namespace Qmod.Detection;

// The inputs of the fitted log-likelihood ratios. Most are logarithms, so that a difference of two is a ratio. Each has a
// floor added first, which is about what noise alone gives. Residuals are in squared texture levels, and colours run from 0 to 1.
// "Long" is over DistantComparison.LongLag frames. The gain of a residual b over a is g(a, b) = (a − b) / (a + b + 2σ²).

/// <summary>Measured at every cell. A region has the mean of each.</summary>
internal enum CellFeature
{
    /// <summary>log Σ (g(Res^null, Res^NL) − chance), fading along the cell's trajectory.</summary>
    GainSum,

    /// <summary>log |Σ (w^NL − w^null)|, in pixels, fading likewise.</summary>
    Travel,

    /// <summary>log Σ |w^NL − w^null|.</summary>
    FlowLength,

    /// <summary>log Res^null in the newest pair.</summary>
    NullResidual,

    /// <summary>log Res^null, long.</summary>
    LongNullResidual,

    /// <summary>log Res^NL, long: high for what does not keep its look.</summary>
    LongDenseResidual,

    /// <summary>log Res^null, long, of the coarse texture and the chroma, which ripples leave alone.</summary>
    CoarseChange,

    /// <summary>log |∇ texture|².</summary>
    Detail,

    /// <summary>log |coarse texture|. Against <see cref="Detail"/>, it tells what is out of focus.</summary>
    CoarseContrast,

    /// <summary>log of the mean of d = |Δ luma| + 2 |Δ blue| + 2 |Δ red| over the place's background samples.</summary>
    MeanColourDistance,

    /// <summary>log of the least d over them.</summary>
    ColourDistance,

    /// <summary>log of the least 2 |Δ blue| + 2 |Δ red| over them, which a shadow hardly changes.</summary>
    ChromaDistance,

    /// <summary>log of the least |Δ coarse texture| + |Δ log detail| / 10 over them, which light does not change.</summary>
    StructureDistance,

    /// <summary>log of the height that Σ of <see cref="GainSum"/> usually reaches at this place.</summary>
    UsualGainSum,

    /// <summary>The same for Res^null, long.</summary>
    UsualResidual,

    /// <summary>The same for the least d.</summary>
    UsualColourDistance,

    /// <summary>log of the seconds for which the place has lately been in view.</summary>
    ObservedTime,

    /// <summary>Mean Δ luma / mean d: 1 where it has only brightened, as under a lamp or a moth, and −1 in a shadow.</summary>
    Polarity,

    /// <summary>g(Res^null, Res^NL), long, averaged over about 2 cells each way.</summary>
    NearGain,

    /// <summary><see cref="GainSum"/>, averaged over about 8 cells each way.</summary>
    WideGainSum,

    /// <summary><see cref="ColourDistance"/>, averaged over about 2 cells each way.</summary>
    NearColourDistance,

    /// <summary>The same over about 8.</summary>
    WideColourDistance,
}

/// <summary>Measured once a frame.</summary>
internal enum PictureFeature
{
    /// <summary>log of the usual seconds between the frames that are looked at.</summary>
    FrameInterval,

    /// <summary>0 while the background matches without any warp, and otherwise 1.</summary>
    CameraMoves,

    /// <summary>log of the share of the textured cells that have changed.</summary>
    ChangedShare,

    /// <summary>log of the 90th percentile of the least d, over what no object has claimed.</summary>
    HighColourDistance,

    /// <summary>log of the height that the 99th percentile of the least d usually reaches.</summary>
    UsualPeakColourDistance,

    /// <summary>The same for Σ of <see cref="CellFeature.GainSum"/>.</summary>
    UsualPeakGainSum,
}

/// <summary>Measured for each candidate region. Sums and means "lately" fade as <see cref="Trajectory"/>'s do.</summary>
internal enum RegionFeature
{
    /// <summary>The paper's log(Res^null / Res^1), with the least Res^null of three warps. Long, unless it is fast.</summary>
    ResidualRatio,

    /// <summary>The mean of g(Res^null, Res^1) over the region, in which no cell can dominate.</summary>
    RegionGain,

    /// <summary>The mean of that lately.</summary>
    MeanRegionGain,

    /// <summary>The mean of g(Res^1, Res^null) around the region, on the side of four where it is least.</summary>
    SurroundGain,

    /// <summary>log(Res^1 / detail).</summary>
    ObjectResidual,

    /// <summary>log |v|, for its texture's smoothed velocity v in pixels a second.</summary>
    Speed,

    /// <summary>The sine of its travel's angle below the horizontal: 1 for what falls.</summary>
    Descent,

    /// <summary>The mean lately of |u − v| / (|u| + |v|), for its velocity u in each frame: 0 at a steady pace.</summary>
    Acceleration,

    /// <summary>log of the seconds for which it has been followed, levelling off at the trajectory's memory.</summary>
    Age,

    /// <summary>log Σ |its texture's steps| lately, in pixels.</summary>
    PathLength,

    /// <summary>log |Σ its centroid's steps| lately.</summary>
    Displacement,

    /// <summary>log(|Σ its centroid's steps| / √area), over all the time that it has been followed.</summary>
    Departure,

    /// <summary>1 if it touched the picture's edge when it was first seen, and otherwise 0.</summary>
    BeganAtEdge,

    /// <summary>log of the running mean of |Δ log area| in successive frames. A body keeps its size.</summary>
    SizeChange,

    /// <summary>log of the running mean of d between its mean colours in successive frames.</summary>
    ColourChange,

    /// <summary><see cref="Trajectory.Straightness"/>.</summary>
    Straightness,

    /// <summary>log |the mean lately of its rate of growth|, as a share a second. What approaches has one.</summary>
    Expansion,

    /// <summary>e / (e + |shift|), for the e pixels that a shift and a scaling leave of its long flow: 0 if rigid.</summary>
    Deformation,

    /// <summary>4 λ₁ λ₂ / (λ₁ + λ₂)² of its mean structure tensor: 0 if all of its edges are parallel.</summary>
    Isotropy,

    /// <summary>The mean of the same for each cell alone.</summary>
    CellIsotropy,

    /// <summary>The share of its gradients' energy that is in upright edges.</summary>
    UprightEdges,

    /// <summary>log of its mean luma.</summary>
    Brightness,

    /// <summary>log(|blue − ½| + |red − ½|) of its mean colour. Hue is not used.</summary>
    Saturation,

    /// <summary>log of its chroma's root mean square distance from the mean.</summary>
    ChromaSpread,

    /// <summary>log(|Δ blue| + |Δ red|) between its mean and its surround's.</summary>
    ChromaContrast,

    /// <summary>log of its area in cells.</summary>
    Size,

    /// <summary>log(height / width) of its box.</summary>
    Aspect,

    /// <summary>The share of its box that it fills.</summary>
    Compactness,

    /// <summary>1 if it touches the picture's edge, and otherwise 0.</summary>
    CutOff,

    /// <summary>The mean of its cells' log-likelihood ratios.</summary>
    CellRatio,

    /// <summary>The same around it.</summary>
    SurroundCellRatio,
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
