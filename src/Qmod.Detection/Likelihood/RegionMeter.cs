using System.Numerics;

namespace Qmod.Detection;

/// <summary>Measures the features of one candidate region at a time in the newest frame.</summary>
internal sealed class RegionMeter(
    PlanePool pool, int columns, int rows, MotionPipeline motion, CellEvidence cells, FlowClustering clustering, RegionTools tools)
{
    private readonly TwoRegionResidual residual = new(pool, columns, rows, motion, tools.Warps);
    private float[] inputs = [];
    private Box box;

    private Plane<float> Region => tools.Share.Resized(box.Width, box.Height);

    /// <summary>Each cell's part in the region's means. They sum to one.</summary>
    private Plane<float> Weights => tools.Weights.Resized(box.Width, box.Height);

    /// <summary>Also brings the candidate's colour, trajectory and change time up to date.</summary>
    /// <param name="features">Filled in the order of <see cref="Features.OfRegion"/>.</param>
    public void Measure(ref Candidate candidate, float[] features)
    {
        Cluster cluster = candidate.Cluster;
        (inputs, box) = (features, cluster.WorkingBox(motion.Meter.Whole));
        clustering.Draw(cluster, box, Region);
        Grid.Multiply(Region, clustering.Weights.Window(box), Weights);
        Grid.Scale(Weights, 1 / cluster.Strength, 0, Weights);
        Weights.ClearBorder();
        tools.Warps.SetRegion(box, Region);

        FrameRecord now = motion.Window[0];
        Vector2 step = -RegionMotion.Of(Weights, now.Flow.Window(box), now.NullWarp.Window(box)).Shift;
        motion.Workers.Both((meter: this, cluster, step),
            static all => all.meter.MeasureResiduals(all.cluster.Centre, all.step),
            static all => all.meter.MeasureCells(all.cluster));
        MeasureConstancy(ref candidate, MeasureLook());
        candidate.Change.Add(Mean(now.Gain));
        MeasureTrajectory(ref candidate, step);
    }

    private void MeasureResiduals(Vector2 centre, Vector2 step) =>
        (inputs.At(RegionFeature.ResidualRatio), inputs.At(RegionFeature.RegionGain), inputs.At(RegionFeature.SurroundGain),
            inputs.At(RegionFeature.ObjectResidual)) = residual.Compare(box, Region, centre, step.Length());

    private void MeasureCells(in Cluster cluster)
    {
        for (int feature = 0; feature < Features.PerCell; feature++)
            inputs[feature] = Mean(cells.Planes[feature]);
        cells.Picture.CopyTo(inputs.AsSpan(Features.PerCell));
        inputs.At(RegionFeature.CellRatio) = Mean(cells.LogRatio);
        inputs.At(RegionFeature.SurroundCellRatio) = Around(cells.LogRatio);
        SetLog(RegionFeature.Size, cluster.Size, 0);
        SetLog(RegionFeature.Aspect, (float)cluster.Cells.Height / cluster.Cells.Width, 0);
        inputs.At(RegionFeature.Compactness) = (float)cluster.Size / cluster.Cells.Area;
        inputs.At(RegionFeature.CutOff) = cluster.Cells.Intersect(motion.Meter.Whole.Grow(-1)) == cluster.Cells ? 0 : 1;
        inputs.At(RegionFeature.Descent) = -cluster.Travel.Y / (cluster.Travel.Length() + Floor.Pixels);
    }

    /// <returns>Its mean luma, blue and red.</returns>
    private Vector3 MeasureLook()
    {
        RecentPlanes now = motion.Window[0].Recent;
        Scatter chroma = Scatter.Of(Weights, now.Blue.Window(box), now.Red.Window(box));
        (float luma, float blue, float red) = (Mean(now.Luma), chroma.Mean.X, chroma.Mean.Y);
        SetLog(RegionFeature.Brightness, luma, Floor.Share);
        SetLog(RegionFeature.Saturation, Math.Abs(blue - 0.5f) + Math.Abs(red - 0.5f), Floor.Colour);
        SetLog(RegionFeature.ChromaSpread, chroma.Spread, Floor.Colour);
        SetLog(RegionFeature.ChromaContrast, Math.Abs(blue - Around(now.Blue)) + Math.Abs(red - Around(now.Red)), Floor.Colour);
        (inputs.At(RegionFeature.Isotropy), inputs.At(RegionFeature.CellIsotropy), inputs.At(RegionFeature.UprightEdges)) =
            TextureOrientation.Of(Weights, motion.Meter.Curvature.Window(box));
        return new Vector3(luma, blue, red);
    }

    private void MeasureConstancy(ref Candidate candidate, Vector3 colour)
    {
        ref Constancy body = ref candidate.Body;
        body.Add(candidate.Cluster.Size, colour, inputs.At(RegionFeature.CutOff) > 0, motion.PairSeconds);
        SetLog(RegionFeature.SizeChange, body.SizeChange, Floor.Share);
        SetLog(RegionFeature.ColourChange, body.ColourChange, Floor.Colour);
        inputs.At(RegionFeature.BeganAtEdge) = body.BeganAtEdge ? 1 : 0;
    }

    /// <summary>The warps lead back in time, so shifts and scalings change their sign.</summary>
    private void MeasureTrajectory(ref Candidate candidate, Vector2 step)
    {
        (FrameRecord now, DistantComparison distant) = (motion.Window[0], motion.Flow.Distant);
        RegionMotion far = RegionMotion.Of(Weights, distant.Dense.Window(box), distant.Null.Window(box));
        Sighting sighting = new(candidate.Cluster.Centre, step / motion.PairSeconds,
            -far.Scaling / motion.SecondsBack(distant.Lag), inputs.At(RegionFeature.RegionGain));
        ref Trajectory way = ref candidate.Way;
        way.Add(sighting, Math.Max(motion.PairSeconds, (float)(now.Time - candidate.SeenAt).TotalSeconds));
        candidate.SeenAt = now.Time;

        SetLog(RegionFeature.Speed, way.Velocity.Length(), Floor.PixelsASecond);
        SetLog(RegionFeature.Age, way.Seconds, Floor.Seconds);
        SetLog(RegionFeature.PathLength, way.PathLength, Floor.Pixels);
        SetLog(RegionFeature.Displacement, way.Displacement.Length(), Floor.Pixels);
        float breadth = Cells.Side * MathF.Sqrt(candidate.Cluster.Size);
        SetLog(RegionFeature.Departure, way.Departure.Length() / breadth, Floor.Breadths);
        SetLog(RegionFeature.Expansion, Math.Abs(way.Expansion), Floor.Share);
        inputs.At(RegionFeature.Straightness) = way.Straightness;
        inputs.At(RegionFeature.Acceleration) = way.Acceleration;
        inputs.At(RegionFeature.MeanRegionGain) = way.Gain;
        inputs.At(RegionFeature.Deformation) = far.Deformation / (far.Deformation + far.Shift.Length() + Floor.Pixels);
    }

    private float Mean(Plane<float> values) => Grid.Dot(Weights, values.Window(box));

    /// <summary>A region that fills its box has no surround, and stands in for it.</summary>
    private float Around(Plane<float> values) =>
        (Grid.Dot(tools.Warps.Outside, values.Window(box)) + Mean(values)) / (Grid.Sum(tools.Warps.Outside) + 1);

    private void SetLog(RegionFeature feature, float value, float floor) => inputs.At(feature) = Portable.Log(value + floor);
}
