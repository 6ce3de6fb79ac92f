using System.Numerics;

namespace Qmod.Detection;

/// <summary>
/// The chance that a cluster's motion is not the scenery's. The paper's null hypothesis is one smooth warp with independent
/// noise; branches, water and parallax all beat that, so each is a further null hypothesis here.
/// </summary>
/// <remarks>It needs no segmentation, and so bounds Λ cheaply. docs/algorithm.md says how the constants were fitted.</remarks>
internal sealed unsafe class SceneryTest(MotionPipeline motion, FlowClustering clustering)
{
    /// <summary>An object's motion is this many times what its place has shown before.</summary>
    private const float HabitMultiple = 7;

    /// <summary>
    /// An object's motion is this many times that of the busiest tenth of the rest of the picture, if the camera moves.
    /// </summary>
    private const float ElsewhereMultiple = 11;

    /// <summary>Under a still camera, motion elsewhere is as likely another object as wind, and counts this much.</summary>
    private const float ElsewhereWhenStill = 0.2f;

    /// <summary>
    /// Near scenery travels up to this many times the median parallax. What the frame's edge cuts off may be nearer still, and
    /// what stands at the bottom edge is nearest.
    /// </summary>
    private const float ParallaxMultiple = 4.5f;
    private const float EdgeParallaxMultiple = 50;
    private const float BottomParallaxMultiple = 130;

    /// <summary>A camera that moves the picture by this many pixels a frame is as likely to be travelling as not.</summary>
    private const float CameraSpeed = 0.4f;

    /// <summary>A branch sways by this many pixels, and more where the place has moved before.</summary>
    private const float Sway = 6.7f;
    private const float HabitSway = 1.7f;

    /// <summary>The gain that must be left without the best pair: an insect or a drop gives one good pair only.</summary>
    private const float LastingGain = 1.6f;
    private const float FullGain = 0.6f;

    private readonly Quantile elsewhere = new(), parallax = new();
    private float habit;

    /// <summary>
    /// How far the steady part of the picture has lately travelled against the null warp, in pixels, if the camera moves.
    /// </summary>
    public float Parallax { get; private set; }

    /// <summary>From where the cluster lies and how it has moved lately.</summary>
    /// <param name="weights">The cluster's salience in the box.</param>
    public float OfPlace(in Cluster cluster, Box box, Plane<float> weights)
    {
        float total = Grid.Sum(weights), own = Grid.Dot(weights, motion.Scenery.Motion.Window(box)) / total;
        float solidity = Grid.Dot(weights, motion.Flow.Solidity.Window(box)) / total;
        habit = Grid.Dot(weights, motion.Scenery.Habit.Window(box)) / total;
        SurveyOutside(cluster);
        float travelling = Chance.Beyond(motion.Pair.CameraSpeed, CameraSpeed);
        Parallax = travelling * parallax.At(0.5f);

        Box inner = motion.Meter.Whole.Grow(-1), cells = cluster.Cells;
        float multiple = cells.Bottom >= inner.Bottom ? BottomParallaxMultiple
            : cells.Intersect(inner) != cells ? EdgeParallaxMultiple
            : ParallaxMultiple;
        return solidity * Chance.Beyond(own, HabitMultiple * habit)
            * Chance.Beyond(own, ElsewhereMultiple * (ElsewhereWhenStill + travelling) * elsewhere.At(0.9f))
            * Chance.Beyond(cluster.Travel.Length(), multiple * Parallax);
    }

    /// <summary>
    /// From the way that it has come since the change time: far, straight, for more than a moment, and without a pause.
    /// </summary>
    public float OfPath(ReadOnlySpan<PairSummary> pairs)
    {
        Vector2 net = default;
        float path = 1e-6f, gains = 0, squares = 1e-6f, best = 0, active = 0;
        foreach (PairSummary pair in pairs)
        {
            float gain = Math.Clamp(pair.Gain, 0, FullGain);
            net += pair.Step;
            path += pair.Step.Length();
            gains += gain;
            squares += gain * gain;
            active += gain > ChangeTimeStatistic.ChanceGain ? 1 : 0;
            best = Math.Max(best, gain);
        }

        float straightness = net.Length() / path, far = Chance.Beyond(net.Length(), Sway + HabitSway * MathF.Sqrt(habit));
        float lasting = Chance.Beyond(gains - best, LastingGain) * active / pairs.Length;

        // An encoder that drags texture along with a change of light does so in fits and starts.
        float evenness = gains * gains / (squares * pairs.Length);
        return straightness * MathF.Sqrt(straightness) * far * far * lasting * evenness;
    }

    private void SurveyOutside(in Cluster cluster)
    {
        elsewhere.Clear();
        parallax.Clear();
        Plane<int> labels = clustering.Labels;
        for (int y = 0; y < labels.Height; y += 2)
        {
            int* above = labels.Row(y - 2), at = labels.Row(y), below = labels.Row(y + 2);
            float* confidence = motion.Pair.Confidence.Row(y), unclaimed = motion.Unclaimed.Row(y);
            float* kept = motion.Flow.Kept.Row(y);
            float* moving = motion.Scenery.Motion.Row(y), travel = motion.Flow.Distance.Row(y);
            for (int x = 0; x < labels.Width; x += 2)
            {
                if (((at[x - 2] | at[x] | at[x + 2] | above[x] | below[x]) & cluster.Members) != 0)
                    continue;
                float weight = confidence[x] * unclaimed[x], steady = weight * kept[x];
                elsewhere.Add(moving[x], weight);
                parallax.Add(travel[x], steady * steady);
            }
        }
    }
}
