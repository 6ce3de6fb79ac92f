"""The terms of log Λ, as groups of features. docs/algorithm.md describes them."""

CELL_RATIO = ["CellRatio", "MeanCellRatio", "SurroundCellRatio"]

TERMS = {
    "Nothing": "",
    "Two-region residual": """Gain GainSum LongGain LongDenseResidual ResidualRatio LongResidualRatio ObjectResidual
        LongObjectResidual MeanResidualRatio GainSinceChange GainEvenness PairsSinceChange Motion NearMotion NullResidual
        LongNullResidual SurroundNullResidual""",
    "Background appearance": """ColourDistance MeanColourDistance ChromaDistance StructureDistance NearColourDistance
        WideColourDistance SurroundColourDistance MedianColourDistance HighColourDistance Unsampled""",
    "Usual levels": """UsualMotion UsualNullResidual UsualColourDistance UsualStructureDistance UsualObjectChance
        UsualPeakMotion UsualPeakColourDistance PictureObjectChance PeakObjectChance Unobserved Swayed""",
    "Trajectory": """Step Travel Straightness TravelSinceChange StraightnessSinceChange Speed Descent Coherence Acceleration Age
        TrackTravel TrackStraightness Displacement DisplacementAlongTravel Streaming Turning Persistence Entered""",
    "Size and look": "Size Compactness ColourSeparation Overlap SizeChange ColourChange Brighter Solidity CoarseChange",
    "Other movers": "WideMotion MedianMotion HighMotion SurroundMotion SurroundTravelAlong OtherMovers LikeMovers",
    "Parallax": "CameraSpeed CameraMoves Parallax",
}


def features_of(term: str) -> list[str]:
    return TERMS[term].split()
