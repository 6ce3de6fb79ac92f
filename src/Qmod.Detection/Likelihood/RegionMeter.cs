using System.Numerics;

namespace Qmod.Detection;

/// <summary>Measures the features of one candidate region at a time in the newest frame.</summary>
internal sealed class RegionMeter(
    PlanePool pool, int columns, int rows, MotionPipeline motion, SceneryModel scenery, CellEvidence cells,
    FlowClustering clustering, RegionTools tools)
{
    /// <summary>The long comparison reaches back this many frames. Beyond, a limb or a turn hides the match.</summary>
    private const int LongLag = 5;

    /// <summary>In pixels. Noise alone gives the flow steps of under half of this.</summary>
    private const float LeastStep = 0.14f;

    /// <summary>Going one way counts from the first of these, and in full from the second.</summary>
    private const float ShortestRunSeconds = 1, FullRunSeconds = 3.5f;

    /// <summary>The mean two-region residual ratio that bears a run out in full.</summary>
    private const float ClearResidualRatio = 0.2f;

    private readonly TwoRegionResidual[] residuals =
        [new(pool, columns, rows, motion, tools.Warps), new(pool, columns, rows, motion, tools.Warps)];

    private readonly ResidualComparison[] comparisons = new ResidualComparison[2];
    private float[] inputs = [];
    private Box box;
    private Vector3 colour;

    private Plane<float> Region => tools.Share.Resized(box.Width, box.Height);

    private Plane<float> Weights => tools.Weights.Resized(box.Width, box.Height);

    /// <summary>Also brings the candidate's history and change time up to date.</summary>
    /// <param name="features">Filled in the order of <see cref="Features.OfRegion"/>.</param>
    /// <param name="keepsWarps">Whether the candidate's earlier <see cref="WarpFeatures"/> will do.</param>
    public void Measure(ref Candidate candidate, float[] features, bool keepsWarps)
    {
        Cluster cluster = candidate.Cluster;
        (inputs, box) = (features, cluster.WorkingBox(motion.Meter.Whole));
        clustering.Draw(cluster, box, Region);
        Grid.Multiply(Region, clustering.Weights.Window(box), Weights);
        Grid.Scale(Weights, 1 / cluster.Strength, 0, Weights);
        Weights.ClearBorder();

        motion.Workers.Both((meter: this, cluster, keepsWarps),
            static all => all.meter.MeasureResiduals(all.cluster.Centre, all.keepsWarps),
            static all => all.meter.MeasureShape(all.cluster));
        inputs.At(RegionFeature.Overlap) = candidate.Overlap;
        if (!keepsWarps)
            MeasureSinceChange(ref candidate);
        candidate.WarpsAge = keepsWarps ? candidate.WarpsAge + 1 : 0;
        candidate.Warps.CopyTo(inputs);
        MeasureSurround(cluster);
        MeasureHistory(ref candidate);
    }

    private static float LogLength(Vector2 way) => Portable.Log(way.Length() + 1);

    private static float Along(Vector2 way, Vector2 other) => Vector2.Dot(way, other) / (way.Length() * other.Length() + 0.5f);

    private float Mean(Plane<float> values) => Grid.Dot(Weights, values.Window(box));

    private void MeasureSinceChange(ref Candidate candidate)
    {
        ReadOnlySpan<PairSummary> pairs = tools.Trajectories.Pairs;
        candidate.Span = ChangeTimeStatistic.ProposeSpan(pairs);
        candidate.F = ChangeTimeStatistic.OfRegion(pairs, candidate.Span);

        Vector2 travel = default;
        float path = 0, gains = 0;
        foreach (PairSummary pair in pairs[..candidate.Span])
            (travel, path, gains) = (travel + pair.Step, path + pair.Step.Length(), gains + Math.Max(0, pair.Gain));

        candidate.Warps = new WarpFeatures(comparisons[0], comparisons[tools.Warps.Lags.Length - 1], Portable.Log(gains + 0.3f),
            Portable.Log(candidate.Span), LogLength(travel), travel.Length() / (path + CellEvidence.LeastTravel));
    }

    private void MeasureResiduals(Vector2 centre, bool keepsWarps)
    {
        tools.Trajectories.Follow(box, Weights, keepsWarps ? 1 : SequentialTest.LongestSpan);
        tools.Warps.SetRegion(box, Region);
        if (keepsWarps)
            return;
        tools.Warps.Fit(Math.Min(LongLag, tools.Trajectories.Pairs.Length), mostLags: 2);
        motion.Workers.For(tools.Warps.Lags.Length, (meter: this, centre), static (all, index) => all.meter.comparisons[index] =
            all.meter.residuals[index].Compare(all.meter.box, all.meter.Region, all.centre, index));
    }

    private void MeasureShape(in Cluster cluster)
    {
        Grid.Dots(Weights, cells.Planes, box, inputs);
        cells.Picture.CopyTo(inputs.AsSpan(Features.PerCell));
        BodyFeatures body = new(motion, box, Weights, inputs);
        colour = body.MeasureColour();
        body.MeasureTexture();
        Plane<byte> pixels = tools.Pixels.Resized(box.Width * Cells.Side, box.Height * Cells.Side);
        Resampling.FromCells(Region, pixels);
        tools.Colours.Quantise(motion.Colour.Channels, box.Scale(Cells.Side));
        inputs.At(RegionFeature.ColourSeparation) = Portable.Log(tools.Colours.Separation(pixels) + 0.03f);
        inputs.At(RegionFeature.Size) = Portable.Log(cluster.Size);
        inputs.At(RegionFeature.Compactness) = (float)cluster.Size / cluster.Cells.Area;
        inputs.At(RegionFeature.CutOff) = cluster.Cells.Intersect(motion.Meter.Whole.Grow(-1)) == cluster.Cells ? 0 : 1;
        inputs.At(RegionFeature.Rest) = Math.Clamp(2 - 2 * Mean(motion.Flow.Step) / LeastStep, 0, 1);
        inputs.At(RegionFeature.Descent) = -cluster.Travel.Y / (cluster.Travel.Length() + 1);
        inputs.At(RegionFeature.CellRatio) = Mean(cells.LogRatio);
        inputs.At(RegionFeature.UsualObjectChance) = Portable.Log(Mean(cells.UsualObjectChance) + 0.02f);
        inputs.At(RegionFeature.PeakObjectChance) = Portable.Log(scenery.Usual.Peak(Level.ObjectChance) + 0.02f);
    }

    /// <summary>An object ends at its outline. A gust, a wave or a wall goes on, and a snowflake has company.</summary>
    private void MeasureSurround(in Cluster cluster)
    {
        Plane<float> outside = tools.Warps.Outside;
        float area = Grid.Sum(outside) + 1e-3f;
        inputs.At(RegionFeature.SurroundCellRatio) = Around(cells.LogRatio);
        inputs.At(RegionFeature.SurroundStep) = Around(cells[CellFeature.Step]);
        inputs.At(RegionFeature.SurroundFlowConfidence) = Around(motion.Pair.Confidence);
        inputs.At(RegionFeature.SurroundDenseResidual) = Around(cells[CellFeature.LongDenseResidual]);
        RecentPlanes now = motion.Window[0].Recent;
        float chroma = Math.Abs(colour.Y - Around(now.Blue)) + Math.Abs(colour.Z - Around(now.Red));
        inputs.At(RegionFeature.ChromaFromSurround) = Portable.Log(Math.Min(chroma, 0.2f) + CellEvidence.LeastColour);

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
        Vector2 step = -tools.Trajectories.Pairs[0].Step;
        Sighting sighting = new(candidate.Cluster.Centre, step, step / motion.PairSeconds, colour, candidate.Cluster.Size,
            inputs.At(RegionFeature.ResidualRatio));
        ref RegionHistory history = ref candidate.History;
        if (candidate.Parent == 0)
            history = RegionHistory.Begin(sighting, candidate.Cluster.Cells, motion.Meter.Whole);
        else
            history.Advance(sighting, (float)(now.Time - candidate.SeenAt).TotalSeconds);
        candidate.SeenAt = now.Time;

        inputs.At(RegionFeature.Entered) =
            Vector2.Dot(history.Inward, history.Displacement) / (history.Displacement.Length() + 2);
        inputs.At(RegionFeature.Acceleration) = history.Acceleration;
        inputs.At(RegionFeature.Age) = Portable.Log(Math.Min(history.Seconds, RegionHistory.LongMemorySeconds) + 0.05f);
        inputs.At(RegionFeature.Speed) = Portable.Log(history.Velocity.Length() + 3);
        inputs.At(RegionFeature.TrackTravel) = LogLength(history.Travel);
        inputs.At(RegionFeature.TrackStraightness) = history.Travel.Length() / (history.PathLength + CellEvidence.LeastTravel);
        inputs.At(RegionFeature.Displacement) = LogLength(history.Displacement);
        float shortfall = inputs.At(RegionFeature.TrackTravel) - inputs.At(RegionFeature.Displacement);
        inputs.At(RegionFeature.Streaming) = Math.Clamp(shortfall - 0.2f, 0, 2) * Math.Min(1, 2 * history.Seconds);
        inputs.At(RegionFeature.Departure) = Portable.Log(Math.Min(history.Farthest / history.Breadth, 2) + 0.05f);
        inputs.At(RegionFeature.Swayed) = history.HasLeftItsPlace ? 0 : Math.Max(0, Mean(scenery.Sways.InPicture));
        inputs.At(RegionFeature.ColourChange) = Portable.Log(history.ColourChange + 2 * CellEvidence.LeastColour);
        inputs.At(RegionFeature.MeanResidualRatio) = history.ResidualRatio;
        MeasureRun(history);
    }

    private void MeasureRun(in RegionHistory history)
    {
        float seconds = Math.Min(history.Run.Seconds, FullRunSeconds);
        float support = Math.Clamp(history.ResidualRatio / ClearResidualRatio, 0, 1);
        float persistence = Math.Max(0, seconds - ShortestRunSeconds) * support;

        // The fourth power spares all but a steep descent.
        float descent = Math.Max(0, inputs.At(RegionFeature.Descent)), falling = descent * descent * descent * descent;
        inputs.At(RegionFeature.RunSeconds) = Portable.Log(seconds + 0.1f);
        inputs.At(RegionFeature.Persistence) = persistence;
        inputs.At(RegionFeature.Passage) = scenery.Anchor.IsFixed ? persistence * (1 - falling) : 0;
    }
}
