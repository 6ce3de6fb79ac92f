using System.Numerics;

namespace Qmod.Detection;

/// <summary>log Λ_{k,n} of a region: the evidence in the residuals, discounted by the chance that the region is scenery.</summary>
internal sealed class LikelihoodRatio(
    PlanePool pool, int columns, int rows, MotionPipeline motion, FlowClustering clustering, Trajectories trajectories, RegionWarps warps)
{
    private readonly Plane<float> residual = pool.TakeGrid(columns, rows), seen = pool.TakeGrid(columns, rows), ones = Ones(pool, columns, rows);
    private readonly MotionField none = MotionField.Take(pool, columns, rows);
    private readonly Quantile all = new(), along = new(), raw = new(), moving = new();
    private Cluster cluster;
    private Box cells;
    private float habit, own, camera;

    public void Prepare(in Cluster initial, Box box, Plane<float> weights)
    {
        (cluster, cells) = (initial, box);
        float total = Grid.Sum(weights);
        habit = Grid.Dot(weights, motion.Scenery.Habit.Window(box)) / total;
        own = Grid.Dot(weights, motion.Scenery.Motion.Window(box)) / total + 1e-3f;
        all.Clear();
        along.Clear();
        raw.Clear();
        moving.Clear();
        Vector2 direction = cluster.Travel / (cluster.Travel.Length() + 1e-6f);
        Plane<int> labels = clustering.Labels;
        for (int y = 0; y < rows; y += 2)
        {
            for (int x = 0; x < columns; x += 2)
            {
                if (((labels[x, y] | labels[x - 2, y] | labels[x + 2, y] | labels[x, y - 2] | labels[x, y + 2]) & cluster.Members) != 0)
                    continue;
                float weight = motion.Pair.Confidence[x, y] * motion.Unclaimed[x, y], credible = Math.Min(1, motion.Flow.Support[x, y] * 4);
                Vector2 travel = motion.Flow.Travel[x, y];
                moving.Add(motion.Scenery.Motion[x, y], weight);
                weight *= motion.Flow.Kept[x, y];
                all.Add(travel.Length() * credible, weight);
                along.Add(Math.Abs(Vector2.Dot(travel, direction)) * credible, weight);
                raw.Add(travel.Length(), weight * weight);
            }
        }

        camera = 0;
        for (int lag = 0; lag < Math.Min(6, motion.Window.Pairs); lag++)
        {
            MotionField warp = motion.Window[lag].NullWarp;
            camera += (warp[columns / 4, rows / 4].Length() + warp[3 * columns / 4, rows / 4].Length()
                + warp[columns / 4, 3 * rows / 4].Length() + warp[3 * columns / 4, 3 * rows / 4].Length()) / (4 * Math.Min(6, motion.Window.Pairs));
        }
    }

    public float Bound(int span)
    {
        Vector2 net = default;
        float path = 1e-6f, gain = 0, best = 0;
        foreach (PairSummary pair in trajectories.Pairs[..span])
        {
            net += pair.Step;
            path += pair.Step.Length();
            gain += Math.Clamp(pair.Gain, 0, 0.6f);
            best = Math.Max(best, Math.Min(pair.Gain, 0.6f));
        }

        float travel = cluster.Travel.Length() + 1e-3f, bottom = cluster.Cells.Bottom >= rows - 1 ? 1 : 0;
        float bound = 700 * cluster.Size / (cluster.Size + 30f) * net.Length() / path * Odds(4 / (net.Length() + 1e-3f)) * Odds(3 * habit / own) * Odds(0.7f / (gain - best + 1e-3f));
        return bound * Odds(12 * raw.At(0.5f) / travel) * Odds(3.5f * moving.At(0.9f) / own) * Odds(20 * bottom * along.At(0.9f) / travel);
    }

    public float Evaluate(int span, Plane<float> share, float separation)
    {
        float evidence = 0, area = Grid.Sum(share) + 1e-3f;
        Plane<float> weights = seen.Resized(cells.Width, cells.Height), values = residual.Resized(cells.Width, cells.Height);
        for (int rung = 0; rung < warps.Lags.Length; rung++)
        {
            int lag = warps.Lags[rung];
            Warping.Values(ones, warps.Object(rung), cells, weights, zeroOutside: true);
            Warping.Values(ones, trajectories.Null(lag), cells, values, zeroOutside: true);
            Grid.Multiply(weights, values, weights);
            Grid.Multiply(weights, share, weights);
            float visible = Grid.Sum(weights) + 1e-3f, noise = Grid.Dot(weights, motion.Meter.Noise.Window(cells)) / visible + 1;
            float best = Math.Min(Mean(trajectories.Null(lag)), Math.Min(Mean(warps.Background(rung)), Mean(none.Resized(cells.Width, cells.Height))));
            evidence += (lag - (rung > 0 ? warps.Lags[rung - 1] : 0)) * MathF.Sqrt(visible / area) * Math.Clamp(MathF.Log((best + noise) / (Mean(warps.Object(rung)) + noise)), -1.1f, 1.1f);

            float Mean(MotionField warp)
            {
                motion.Meter.Measure(motion.Window[lag].Texture, warp, cells, values);
                return Grid.Dot(weights, values) / visible;
            }
        }

        evidence = Math.Max(0, evidence - 0.7f);
        return Bound(span) * evidence / (evidence + 3) * Odds(0.5f / (separation + 1e-3f)) * Math.Min(1, area / (area + 30) / (cluster.Size / (cluster.Size + 30f))) * (camera >= 0 ? 1 : 0);
    }

    private static float Odds(float ratio) => 1 / (1 + ratio * ratio);

    private static Plane<float> Ones(PlanePool pool, int columns, int rows)
    {
        Plane<float> plane = pool.TakeGrid(columns, rows);
        plane.Fill(1);
        return plane;
    }
}
