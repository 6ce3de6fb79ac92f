using System.Numerics;

namespace Qmod.Detection;

/// <summary>Whether a region is a body with a look of its own, or more of the stuff that is, or was, around it.</summary>
internal sealed class LookComparison(Plane<int> labels)
{
    /// <summary>No more cells than this stand for a region, and for what it is compared with.</summary>
    private const int RegionSamples = 24, OtherSamples = 256;

    /// <summary>The distance in look at which the density's kernel has fallen to a quarter.</summary>
    private const float KernelWidth = 0.06f;

    /// <summary>Each mean of distances starts with one of this, as there may be none to measure.</summary>
    private const float PriorDistance = 0.1f;

    /// <summary>Of luma, blue, red and an <see cref="Appearance"/>'s detail.</summary>
    private static readonly Vector4 ChannelWeights = new(1, 3, 3, 0.4f);

    private static readonly (int X, int Y)[] Neighbours = [(2, 0), (-2, 0), (0, 2), (0, -2)];

    private readonly Box whole = new(0, 0, labels.Width, labels.Height);
    private readonly Vector4[] own = new Vector4[RegionSamples];
    private readonly KernelDensity density = new(OtherSamples, KernelWidth);
    private int count;

    /// <param name="earlier">The oldest background sample.</param>
    /// <param name="exposure">Multiplies its luma.</param>
    /// <param name="flow">Back over the long lag.</param>
    public void Measure(in Cluster cluster, in Appearance now, in Appearance earlier, float exposure, MotionField flow,
        MotionField nullWarp, float[] features)
    {
        (Looks present, Looks past) = (new(now, ChannelWeights), new(earlier, ChannelWeights with { X = exposure }));
        SampleRegion(cluster, present, features);
        MeasureVacated(cluster, present, past, flow, nullWarp, features);
        Box near = cluster.WorkingBox(whole, extraMargin: 2);
        features.At(RegionFeature.BackgroundDensity) = MeanLogDensity(past, near, without: -1);
        features.At(RegionFeature.PictureDensity) = MeanLogDensity(present, whole, without: cluster.Members);
    }

    private static float Distance(Vector4 first, Vector4 second) => Vector4.Sum(Vector4.Abs(first - second));

    private bool IsInView(int x, int y) => (uint)x < whole.Width && (uint)y < whole.Height;

    private void SampleRegion(in Cluster cluster, in Looks present, float[] features)
    {
        (int every, int seen, count) = ((cluster.Size + RegionSamples - 1) / RegionSamples, 0, 0);

        // Each is a sum of distances, and their number.
        Vector2 outside = default, inside = default;
        for (int y = cluster.Cells.Top; y < cluster.Cells.Bottom; y++)
        {
            for (int x = cluster.Cells.Left; x < cluster.Cells.Right; x++)
            {
                if (labels[x, y] != cluster.Members || seen++ % every != 0)
                    continue;
                Vector4 look = own[count++] = present[x, y];
                foreach ((int across, int down) in Neighbours)
                {
                    (int u, int v) = (x + across, y + down);
                    if (!IsInView(u, v))
                        continue;
                    ref Vector2 sum = ref labels[u, v] == cluster.Members ? ref inside : ref outside;
                    sum += new Vector2(Distance(look, present[u, v]), 1);
                }
            }
        }

        features.At(RegionFeature.OutlineContrast) = LogMean(outside);
        features.At(RegionFeature.InnerContrast) = LogMean(inside);
    }

    private void MeasureVacated(
        in Cluster cluster, in Looks present, in Looks past, MotionField flow, MotionField nullWarp, float[] features)
    {
        Vector2 vacated = default;
        for (int y = cluster.Cells.Top; y < cluster.Cells.Bottom; y++)
        {
            for (int x = cluster.Cells.Left; x < cluster.Cells.Right; x++)
            {
                if (labels[x, y] != cluster.Members)
                    continue;
                Vector2 source = Vector2.Round(new Vector2(x, y) + (flow[x, y] - nullWarp[x, y]) / Cells.Side);
                (int u, int v) = ((int)source.X, (int)source.Y);
                if (IsInView(u, v) && labels[u, v] != cluster.Members)
                    vacated += new Vector2(Distance(present[u, v], past[u, v]), 1);
            }
        }

        features.At(RegionFeature.VacatedShare) = vacated.Y / cluster.Size;
        features.At(RegionFeature.VacatedDistance) = LogMean(vacated);
    }

    /// <param name="without">The label of the cells to leave out.</param>
    private float MeanLogDensity(in Looks others, Box area, int without)
    {
        int stride = (int)MathF.Sqrt(area.Area / (float)OtherSamples) + 1;
        density.Clear();
        for (int y = area.Top + stride / 2; y < area.Bottom; y += stride)
        {
            for (int x = area.Left + stride / 2; x < area.Right; x += stride)
            {
                if (labels[x, y] != without && others.Has(x, y))
                    density.Add(others[x, y]);
            }
        }

        float sum = 0;
        foreach (Vector4 look in own.AsSpan(0, count))
            sum += Portable.Log(density.At(look) + Floor.Density);
        return sum / count;
    }

    private static float LogMean(Vector2 sum) => Portable.Log((sum.X + PriorDistance) / (sum.Y + 1) + Floor.Colour);

    private readonly struct Looks(in Appearance appearance, Vector4 weights)
    {
        private readonly Plane<float> luma = appearance.Luma, blue = appearance.Blue, red = appearance.Red;
        private readonly Plane<float> detail = appearance.Detail, seen = appearance.Seen;

        public Vector4 this[int x, int y] => new Vector4(luma[x, y], blue[x, y], red[x, y], detail[x, y]) * weights;

        public bool Has(int x, int y) => seen[x, y] > 0.5f;
    }
}
