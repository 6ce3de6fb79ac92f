using System.Numerics;

namespace Qmod.Detection;

/// <summary>What a region looks like in one frame: a body with its own colours, or more of the same stuff.</summary>
/// <param name="weights">Each cell of the box's part in the region. They sum to one.</param>
internal readonly struct BodyFeatures(MotionPipeline motion, Box box, Plane<float> weights, float[] inputs)
{
    /// <summary>Colours this far apart are unlike: a floor for noise, and a share of the brightness for shading.</summary>
    private const float LeastTolerance = 0.03f, ShadingTolerance = 0.2f;

    /// <returns>Its mean luma, blue and red.</returns>
    public Vector3 MeasureColour()
    {
        RecentPlanes now = motion.Window[0].Recent;
        Scatter chroma = Scatter.Of(weights, now.Blue.Window(box), now.Red.Window(box));
        Vector3 colour = new(Grid.Dot(weights, now.Luma.Window(box)), chroma.Mean.X, chroma.Mean.Y);
        float share = ColourShare.Of(now.Luma, now.Blue, now.Red, colour, LeastTolerance + ShadingTolerance * colour.X);
        inputs.At(RegionFeature.ChromaSpread) = Portable.Log(chroma.Spread + CellEvidence.LeastColour);
        inputs.At(RegionFeature.Saturation) = Portable.Log(Math.Abs(colour.Y - 0.5f) + Math.Abs(colour.Z - 0.5f) + 0.01f);
        inputs.At(RegionFeature.ColourShare) = Portable.Log(share + 0.003f);
        return colour;
    }

    public void MeasureTexture() =>
        (inputs.At(RegionFeature.Isotropy), inputs.At(RegionFeature.CellIsotropy), inputs.At(RegionFeature.UprightEdges)) =
            TextureOrientation.Of(weights, motion.Meter.Curvature.Window(box));
}
