using Qmod.Vision;

namespace Qmod.Detection.Tests;

/// <summary>Every feature, on drawn scenes whose values can be worked out. Nothing fitted proposes the regions.</summary>
public class FeatureTests
{
    private const int Width = DrawnBox.PictureWidth, Height = DrawnBox.PictureHeight, Rate = 15, Frames = 52;

    // The box slides 3 pixels right and 1 down in each frame.
    private const int BoxWidth = 96, BoxHeight = 64, Ground = DrawnBox.Ground, Bright = DrawnBox.Bright, Blue = 160;
    private const int Start = 22;

    // The pattern's squared slope; what a warp that matches leaves of that; and about half of β, which one that does not leaves.
    private const double Detail = 600, Matched = Floor.Residual + 0.03 * Detail;
    private const double Unmatched = Residual.Truncation * Residual.Truncation / 2.0;

    private static readonly double Step = Math.Sqrt(10), Moving = (Frames - Start) / (double)Rate;

    /// <summary>What a fading sum of seconds has reached, and the gaps between the box's colour and the ground's.</summary>
    private static readonly double Remembered = 2.57 * (1 - Math.Exp(-Moving / 2.53)), Rise = 0.21, Chroma = 2 * 32 / 255.0;

    private static readonly Lazy<Dictionary<string, float>> OfSlidingBox = new(() => Measure(frame => 1));

    public static TheoryData<string, double, double> BoxValues => new()
    {
        { "GainSum", Math.Log(0.8 / 0.2), 0.4 },
        { "Travel", Math.Log(Step / 0.2), 0.3 },
        { "FlowLength", Math.Log(Step / 0.2), 0.3 },
        { "NullResidual", Math.Log(Unmatched), 0.7 },
        { "LongNullResidual", Math.Log(Unmatched), 0.7 },
        { "MeanColourDistance", Math.Log(Rise + Chroma), 0.4 },
        { "ColourDistance", Math.Log(Rise + Chroma), 0.6 },
        { "ChromaDistance", Math.Log(Chroma), 0.6 },
        { "NearColourDistance", Math.Log(Rise + Chroma), 0.9 },
        { "Polarity", Rise / (Rise + Chroma), 0.1 },
        { "NearGain", 0.85, 0.2 },
        { "FrameInterval", Math.Log(1.0 / Rate), 0.06 },
        { "CameraMoves", 0, 0 },
        { "ChangedShare", Math.Log((BoxWidth + 20.0) * (BoxHeight + 12) / (Width * Height) + Floor.Share), 0.15 },
        { "ResidualRatio", Math.Log(Unmatched / Matched), 0.5 },
        { "RegionGain", 0.85, 0.15 },
        { "MeanRegionGain", 0.8, 0.2 },
        { "SurroundGain", 0.75, 0.25 },
        { "ObjectResidual", Math.Log(Matched / Detail), 0.5 },
        { "Speed", Math.Log(Step * Rate + Floor.PixelsASecond), 0.1 },
        { "Descent", 1 / Step, 0.05 },
        { "Acceleration", 0, 0.1 },
        { "Age", Math.Log(Remembered + Floor.Seconds), 0.1 },
        { "PathLength", Math.Log(Step * Rate * Remembered), 0.1 },
        { "Displacement", Math.Log(Step * Rate * Remembered), 0.15 },
        { "Departure", Math.Log(Step * (Frames - Start) / Math.Sqrt(BoxWidth * BoxHeight) + Floor.Breadths), 0.25 },
        { "BeganAtEdge", 0, 0 },
        { "SizeChange", Math.Log(0.05 + Floor.Share), 0.7 },
        { "ColourChange", Math.Log(Floor.Colour), 0.7 },
        { "Straightness", 0.92, 0.08 },
        { "Expansion", Math.Log(Floor.Share), 0.7 },
        { "Deformation", 0, 0.1 },
        { "Isotropy", 1, 0.15 },
        { "UprightEdges", 0.5, 0.1 },
        { "Brightness", Math.Log(Bright / 255.0 + Floor.Share), 0.1 },
        { "Saturation", Math.Log(Chroma / 2), 0.15 },
        { "ChromaContrast", Math.Log(Chroma / 2), 0.2 },
        { "Size", Math.Log(BoxWidth * BoxHeight / 16.0), 0.35 },
        { "Aspect", Math.Log((double)BoxHeight / BoxWidth), 0.15 },
        { "Compactness", 0.9, 0.1 },
        { "CutOff", 0, 0 },
        { "CellRatio", 16 * 0.85 - 8, 2 },
        { "SurroundCellRatio", -8, 1 },
    };

    public static TheoryData<string, double> FlatValues => new()
    {
        { "LongDenseResidual", Math.Log(Floor.Residual) },
        { "CoarseChange", Math.Log(Floor.Residual) },
        { "Detail", Math.Log(Floor.Residual) },
        { "CoarseContrast", Math.Log(Floor.Share) },
        { "StructureDistance", Math.Log(Floor.Colour) },
        { "UsualGainSum", Math.Log(Floor.Gain) },
        { "UsualResidual", Math.Log(Floor.Residual) },
        { "UsualColourDistance", Math.Log(Floor.Colour) },
        { "ObservedTime", Math.Log(1 + Floor.Seconds) },
        { "WideGainSum", Math.Log(Floor.Gain) },
        { "WideColourDistance", Math.Log(Floor.Colour) },
        { "HighColourDistance", Math.Log(Floor.Colour + 1 / 210.0) },
        { "UsualPeakColourDistance", Math.Log(Floor.Colour + 1 / 205.0) },
        { "UsualPeakGainSum", Math.Log(Floor.Gain + 1 / 205.0) },
    };

    [Theory]
    [MemberData(nameof(BoxValues))]
    public void ASlidingBoxHasItsKnownValue(string feature, double expected, double tolerance) =>
        Assert.InRange(OfSlidingBox.Value[feature], expected - tolerance, expected + tolerance);

    /// <summary>A histogram's lowest bin stands for zero. The last frame is the fourth that is analysed.</summary>
    [Theory]
    [MemberData(nameof(FlatValues))]
    public void AFlatPictureHasItsFloor(string feature, double expected)
    {
        using Detector detector = new(Width, Height, new DetectorSettings());
        byte[] grey = new byte[Width * Height];
        Array.Fill(grey, (byte)Ground);
        for (int second = 0; second < 4; second++)
            detector.Process(FrameView.Packed(PixelFormat.Grey, Width, Height, grey), TimeSpan.FromSeconds(second));

        CellEvidence cells = detector.CellEvidence;
        float[] values = [.. cells.Planes.ToArray().Select(plane => plane[40, 20]), .. cells.Picture];

        Assert.Equal(expected, values[Array.IndexOf(Features.OfCell, feature)], 0.08);
    }

    [Fact]
    public void ABoxThatApproachesHasItsRateOfGrowth() =>
        Assert.Equal(Math.Log(0.15 + Floor.Share), Measure(frame => Math.Exp(0.15 * (frame - Frames) / Rate))["Expansion"], 0.3);

    [Fact]
    public void StripesHaveNoIsotropyAndOneColourHasNoSpread()
    {
        Dictionary<string, float> stripes = Measure(frame => 1, stretch: 1000, blue: 128);
        Assert.InRange(stripes["CellIsotropy"], 0, 0.2);
        Assert.InRange(OfSlidingBox.Value["CellIsotropy"], 0.5, 1);
        Assert.Equal(Math.Log(Floor.Colour), stripes["ChromaSpread"], 0.08);
    }

    [Fact]
    public void EveryFeatureHasAKnownValue() => Assert.Equal(Features.OfRegion.Order(), ((string[])
        [
            .. BoxValues.Select(row => row.Data.Item1), .. FlatValues.Select(row => row.Data.Item1),
            "CellIsotropy", "ChromaSpread",
        ]).Order());

    private static Dictionary<string, float> Measure(Func<int, double> scale, double stretch = 1, byte blue = Blue)
    {
        using Detector detector = new(Width, Height, new DetectorSettings { Mode = DetectionMode.Paper });
        DrawnBox box = new(BoxWidth, BoxHeight, blue, stretch);
        for (int frame = 0; frame < Frames; frame++)
        {
            detector.Process(box.At(80 + 3 * (frame - Start), 60 + frame - Start, frame < Start - 1 ? 0 : scale(frame)),
                TimeSpan.FromSeconds((double)frame / Rate));
        }

        return Features.OfRegion.Zip(detector.RegionEvidence.FeaturesOf(0).ToArray()).ToDictionary();
    }
}
