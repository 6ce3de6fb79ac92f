"""The terms of log Λ, as groups of features. docs/algorithm.md describes them."""

CELL_RATIO = ["CellRatio", "SurroundCellRatio"]

TERMS = {
    "Nothing": "",
    "Two-region residual": """Gain GainSum LongGain LongDenseResidual ResidualRatio LongResidualRatio ObjectResidual
        LongObjectResidual MeanResidualRatio RegionGain SurroundGain Attachment GainSinceChange PairsSinceChange Motion
        NearMotion NullResidual LongNullResidual SurroundDenseResidual Rest""",
    "Background appearance": """ColourDistance MeanColourDistance ChromaDistance StructureDistance NearColourDistance
        WideColourDistance MedianColourDistance HighColourDistance Unsampled""",
    "Usual levels": """UsualMotion UsualNullResidual UsualColourDistance UsualStructureDistance UsualObjectChance
        UsualPeakMotion UsualPeakColourDistance PeakObjectChance Unobserved Swayed""",
    "Trajectory": """Step Travel Straightness TravelSinceChange StraightnessSinceChange Speed Descent Acceleration Age
        TrackTravel TrackStraightness Displacement Streaming Departure RunSeconds Persistence Passage Entered""",
    "Size and look": """Size Compactness ColourSeparation Overlap ColourChange Solidity CoarseChange Isotropy CellIsotropy
        UprightEdges Saturation ChromaSpread ColourShare ChromaFromSurround""",
    "Other movers": "WideMotion MedianMotion HighMotion SurroundStep SurroundFlowConfidence OtherMovers LikeMovers",
    "Parallax": "CameraSpeed CameraMoves Parallax",
}


def features_of(term: str) -> list[str]:
    return TERMS[term].split()
