using System.Numerics;

namespace Qmod.Detection;

/// <summary>Measures a candidate region in the newest frame, and adds that frame's term to its log Λ.</summary>
internal sealed class RegionEvidence(
    PlanePool pool, int width, int height, MotionPipeline motion, SceneryModel scenery, CellEvidence cells,
    FlowClustering clustering, RegionTools tools, Perceptron network)
{
    /// <summary>One frame at 30 a second counts up to this, so that no single pair of frames raises an alarm.</summary>
    private const float LargestTerm = 12;

    /// <summary>A region of this many cells counts half as much as a very large one.</summary>
    private const float HalfSize = 25;

    /// <summary>The long comparison reaches back this many frames. Beyond, a limb or a turn hides the match.</summary>
    private const int LongLag = 5;

    private readonly TwoRegionResidual residual =
        new(pool, width / Cells.Side, height / Cells.Side, motion, tools.Trajectories, tools.Warps);

    private readonly Plane<float> lumaMemory = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly float[][] measured =
        [.. Enumerable.Range(0, FlowClustering.MaximumClusters).Select(_ => new float[Features.OfRegion.Length])];

    private float[] inputs = [];
    private Box box;

    private Plane<float> Region => tools.Share.Resized(box.Width, box.Height);

    private Plane<float> Weights => tools.Weights.Resized(box.Width, box.Height);

    /// <summary>What was measured for one of the newest clusters, in the order of <see cref="Features.OfRegion"/>.</summary>
    public ReadOnlySpan<float> FeaturesOf(int index) => measured[index];

    /// <summary>
    /// How many samples a region is in one frame, with a large one at 30 frames a second as one. Neighbouring cells and frames
    /// have much in common, so it levels off with size, and grows with the time between frames.
    /// </summary>
    public float SamplesIn(in Cluster cluster) => MathF.Sqrt(30 * motion.FrameSeconds) * cluster.Size / (cluster.Size + HalfSize);

    public void Update(ref Candidate candidate, int index)
    {
        Cluster cluster = candidate.Cluster;
        (inputs, box) = (measured[index], cluster.WorkingBox(motion.Meter.Whole));
        clustering.Draw(cluster, box, Region);
        Grid.Multiply(Region, clustering.Weights.Window(box), Weights);
        Grid.Scale(Weights, 1 / cluster.Strength, 0, Weights);
        Weights.ClearBorder();

        for (int feature = 0; feature < Features.PerCell; feature++)
            inputs[feature] = Mean(cells.Planes[feature]);
        cells.Picture.CopyTo(inputs.AsSpan(Features.PerCell));
        MeasureSinceChange(ref candidate);
        MeasureResiduals();
        MeasureShape(candidate);
        MeasureSurround(cluster);
        MeasureHistory(ref candidate);
        candidate.Test.Add(SamplesIn(cluster) * Math.Clamp(network.Evaluate(inputs), -LargestTerm, LargestTerm));
    }

    private static float LogLength(Vector2 way) => Portable.Log(way.Length() + 1);

    private static float Along(Vector2 way, Vector2 other) => Vector2.Dot(way, other) / (way.Length() * other.Length() + 0.5f);

    private float Mean(Plane<float> values) => Grid.Dot(Weights, values.Window(box));

    private void MeasureSinceChange(ref Candidate candidate)
    {
        tools.Trajectories.Follow(box, Weights, SequentialTest.LongestSpan);
        ReadOnlySpan<PairSummary> pairs = tools.Trajectories.Pairs;
        candidate.Span = ChangeTimeStatistic.ProposeSpan(pairs);
        candidate.F = ChangeTimeStatistic.OfRegion(pairs, candidate.Span);

        Vector2 travel = default;
        float path = 0, gains = 0, squares = 1e-3f;
        foreach (PairSummary pair in pairs[..candidate.Span])
        {
            float gain = Math.Max(0, pair.Gain);
            (travel, path, gains, squares) = (travel + pair.Step, path + pair.Step.Length(), gains + gain, squares + gain * gain);
        }

        inputs.At(RegionFeature.GainSinceChange) = Portable.Log(gains + 0.3f);
        inputs.At(RegionFeature.GainEvenness) = gains * gains / (squares * candidate.Span);
        inputs.At(RegionFeature.PairsSinceChange) = Portable.Log(candidate.Span);
        inputs.At(RegionFeature.TravelSinceChange) = LogLength(travel);
        inputs.At(RegionFeature.StraightnessSinceChange) = travel.Length() / (path + CellEvidence.LeastTravel);
    }

    private void MeasureResiduals()
    {
        tools.Warps.Fit(box, Region, Math.Min(LongLag, tools.Trajectories.Pairs.Length), mostLags: 2);
        ResidualComparison near = residual.Compare(box, Region, 0);
        ResidualComparison far = tools.Warps.Lags.Length > 1 ? residual.Compare(box, Region, 1) : near;
        (inputs.At(RegionFeature.ResidualRatio), inputs.At(RegionFeature.ObjectResidual)) = near;
        (inputs.At(RegionFeature.LongResidualRatio), inputs.At(RegionFeature.LongObjectResidual)) = far;
    }

    private void MeasureShape(in Candidate candidate)
    {
        Cluster cluster = candidate.Cluster;
        Plane<byte> pixels = tools.Pixels.Resized(box.Width * Cells.Side, box.Height * Cells.Side);
        Resampling.FromCells(Region, pixels);
        tools.Colours.Quantise(motion.Window[0].Colour, box.Scale(Cells.Side));
        inputs.At(RegionFeature.ColourSeparation) = Portable.Log(tools.Colours.Separation(pixels) + 0.03f);
        inputs.At(RegionFeature.Size) = Portable.Log(cluster.Size);
        inputs.At(RegionFeature.Compactness) = (float)cluster.Size / cluster.Cells.Area;
        inputs.At(RegionFeature.Overlap) = candidate.Overlap;
        inputs.At(RegionFeature.CutOff) = cluster.Cells.Intersect(motion.Meter.Whole.Grow(-1)) == cluster.Cells ? 0 : 1;
        inputs.At(RegionFeature.Coherence) = cluster.Travel.Length() / (Mean(motion.Flow.Distance) + CellEvidence.LeastTravel);
        inputs.At(RegionFeature.Descent) = -cluster.Travel.Y / (cluster.Travel.Length() + 1);
        inputs.At(RegionFeature.CellRatio) = Mean(cells.LogRatio);
        inputs.At(RegionFeature.UsualObjectChance) = Portable.Log(Mean(cells.UsualObjectChance) + 0.02f);
        inputs.At(RegionFeature.PeakObjectChance) = Portable.Log(scenery.Usual.Peak(Level.ObjectChance) + 0.02f);
        inputs.At(RegionFeature.PictureObjectChance) = Portable.Log(scenery.Usual.OverPicture(Level.ObjectChance) + 0.002f);
    }

    /// <summary>An object ends at its outline. A gust, a wave or a wall goes on, and a snowflake has company.</summary>
    private void MeasureSurround(in Cluster cluster)
    {
        Plane<float> outside = tools.Warps.Outside;
        float area = Grid.Sum(outside) + 1e-3f;
        Vector2 travel = new(Around(motion.Flow.Travel.X), Around(motion.Flow.Travel.Y));
        inputs.At(RegionFeature.SurroundCellRatio) = Around(cells.LogRatio);
        inputs.At(RegionFeature.SurroundMotion) = Around(cells[CellFeature.Motion]);
        inputs.At(RegionFeature.SurroundColourDistance) = Around(cells[CellFeature.ColourDistance]);
        inputs.At(RegionFeature.SurroundNullResidual) = Around(cells[CellFeature.LongNullResidual]);
        inputs.At(RegionFeature.SurroundTravelAlong) =
            Math.Clamp(Vector2.Dot(travel, cluster.Travel) / (cluster.Travel.LengthSquared() + 1), -1, 1);

        float others = 0, alike = 0;
        foreach (Cluster other in clustering.Clusters)
        {
            float rival = other.Members == cluster.Members ? 0 : Math.Min(1, other.Strength / cluster.Strength);
            (others, alike) = (others + rival, alike + rival * Math.Max(0, Along(other.Travel, cluster.Travel)));
        }

        inputs.At(RegionFeature.OtherMovers) = Portable.Log(others + 0.3f);
        inputs.At(RegionFeature.LikeMovers) = Portable.Log(alike + 0.3f);

        float Around(Plane<float> values) => Grid.Dot(outside, values.Window(box)) / area;
    }

    private void MeasureHistory(ref Candidate candidate)
    {
        FrameRecord now = motion.Window[0];
        Plane<float> luma = lumaMemory.Resized(box.Width, box.Height);
        Resampling.ToCells(now.Colour[0].Window(box.Scale(Cells.Side)), luma);
        Vector3 colour = new(Grid.Dot(Weights, luma), Mean(now.Coarse[1]), Mean(now.Coarse[2]));
        Vector2 step = -tools.Trajectories.Pairs[0].Step;
        Sighting sighting = new(candidate.Cluster.Centre, step, step / motion.PairSeconds, colour, candidate.Cluster.Size,
            inputs.At(RegionFeature.CellRatio), inputs.At(RegionFeature.ResidualRatio));
        ref RegionHistory history = ref candidate.History;
        if (candidate.Parent == 0)
            history = RegionHistory.Begin(sighting, candidate.Cluster.Cells, motion.Meter.Whole);
        else
            history.Advance(sighting, (float)(now.Time - candidate.SeenAt).TotalSeconds);
        candidate.SeenAt = now.Time;

        float brighter = colour.X - Grid.Dot(tools.Warps.Outside, luma) / (Grid.Sum(tools.Warps.Outside) + 1e-3f);
        inputs.At(RegionFeature.Brighter) = brighter / (Math.Abs(brighter) + 0.1f);
        inputs.At(RegionFeature.Entered) =
            Vector2.Dot(history.Inward, history.Displacement) / (history.Displacement.Length() + 2);
        inputs.At(RegionFeature.Acceleration) = history.Acceleration;
        inputs.At(RegionFeature.Age) = Portable.Log(Math.Min(history.Seconds, RegionHistory.LongMemorySeconds) + 0.05f);
        inputs.At(RegionFeature.Speed) = Portable.Log(history.Velocity.Length() + 3);
        inputs.At(RegionFeature.TrackTravel) = LogLength(history.Travel);
        inputs.At(RegionFeature.TrackStraightness) = history.Travel.Length() / (history.PathLength + CellEvidence.LeastTravel);
        inputs.At(RegionFeature.Displacement) = LogLength(history.Displacement);
        inputs.At(RegionFeature.DisplacementAlongTravel) = Along(history.Displacement, history.Travel);
        float shortfall = inputs.At(RegionFeature.TrackTravel) - inputs.At(RegionFeature.Displacement);
        inputs.At(RegionFeature.Streaming) = Math.Clamp(shortfall - 0.2f, 0, 2) * Math.Min(1, 2 * history.Seconds);
        float mayBeRooted = history.HasLeftItsPlace ? 0 : 1;
        inputs.At(RegionFeature.Turning) =
            mayBeRooted * Math.Max(0, 0.8f - inputs.At(RegionFeature.TrackStraightness)) * Math.Min(1, history.Seconds);
        inputs.At(RegionFeature.Swayed) = mayBeRooted * Math.Max(0, Mean(scenery.Sways.InPicture));
        inputs.At(RegionFeature.Persistence) = Math.Clamp(history.Run.Seconds - 1.5f, 0, 2.5f)
            * Math.Clamp(history.ResidualRatio / 0.2f, 0, 1);
        inputs.At(RegionFeature.SizeChange) = history.SizeChange;
        inputs.At(RegionFeature.ColourChange) = Portable.Log(history.ColourChange + 2 * CellEvidence.LeastColour);
        inputs.At(RegionFeature.MeanCellRatio) = history.CellRatio;
        inputs.At(RegionFeature.MeanResidualRatio) = history.ResidualRatio;
    }
}
