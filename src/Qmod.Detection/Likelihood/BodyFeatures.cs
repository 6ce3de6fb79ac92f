using System.Numerics;

namespace Qmod.Detection;

/// <summary>What a region is in one frame: a body with its own colours that moves as one, or more of the same stuff.</summary>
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

    public void MeasureRigidity(in Cluster cluster)
    {
        FieldShape shape = FieldShape.Of(
            weights, motion.Flow.Travel.Window(box), cluster.Centre - new Vector2(box.Left, box.Top), cluster.Travel);
        float travel = cluster.Travel.Length() + CellEvidence.LeastTravel;
        inputs.At(RegionFeature.Stretch) = Math.Clamp(shape.Stretch / travel, -1, 1);
        inputs.At(RegionFeature.Shear) = Math.Min(shape.Shear / travel, 1);
        inputs.At(RegionFeature.Alignment) = shape.Alignment;
        inputs.At(RegionFeature.Roughness) = Portable.Log((shape.Roughness + 0.05f) / travel);

        (MotionField flow, MotionField camera) = (motion.Window[0].Flow.Window(box), motion.Window[0].NullWarp.Window(box));
        Scatter steps = Scatter.Of(weights, flow.X, flow.Y);
        Vector2 step = steps.Mean - new Vector2(Grid.Dot(weights, camera.X), Grid.Dot(weights, camera.Y));
        inputs.At(RegionFeature.Deformation) = Portable.Log((steps.Spread + 0.05f) / (step.Length() + 0.1f));
        inputs.At(RegionFeature.FlowConfidence) = Grid.Dot(weights, motion.Pair.Confidence.Window(box));
    }
}
