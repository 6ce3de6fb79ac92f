using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>A weighted histogram of non-negative values on a logarithmic scale, for quantiles good to about 10%.</summary>
public sealed unsafe class Quantile
{
    // A float's exponent and first two fraction bits make four bins an octave, from 2^-8 to 2^16.
    private const int Shift = 21, FirstBin = (127 - 8) << 2, Bins = 24 << 2;

    private readonly float[] weights = new float[Bins];

    public float Total { get; private set; }

    public void Clear()
    {
        Array.Clear(weights);
        Total = 0;
    }

    public void Add(float value, float weight = 1)
    {
        weights[BinsOf(Vector128.Create(value)).ToScalar()] += weight;
        Total += weight;
    }

    /// <summary>The value below which <paramref name="share"/> of the weight lies; zero when there is none.</summary>
    public float At(float share)
    {
        float remaining = share * Total;
        for (int bin = 0; bin < Bins; remaining -= weights[bin++])
        {
            if (weights[bin] > 0 && remaining <= weights[bin])
                return Portable.Lerp(Edge(bin), Edge(bin + 1), remaining / weights[bin]);
        }

        return 0;
    }

    /// <summary>Starts again with every other cell of every other row, which is plenty for a quantile.</summary>
    public Quantile Of(Plane<float> values) => Gather(values, weight: default);

    /// <summary>The same, with a weight for each cell.</summary>
    public Quantile Of(Plane<float> values, Plane<float> weight) => Gather(values, weight);

    private static float Edge(int bin) => BitConverter.Int32BitsToSingle((bin + FirstBin) << Shift);

    [MethodImpl(Lanes.Inline)]
    private static Vector128<int> BinsOf(Vector128<float> values) =>
        Vector128.Min(Vector128.Max((values.AsInt32() >> Shift) - Vector128.Create(FirstBin), default),
            Vector128.Create(Bins - 1));

    private Quantile Gather(Plane<float> values, Plane<float> weight)
    {
        Array.Clear(weights);
        float total = 0;
        fixed (float* counts = weights)
        {
            for (int y = 0; y < values.Height; y += 2)
            {
                float* value = values.Row(y), share = weight.Row(y);
                for (nint x = 0, width = values.Width; x < width; x += 4)
                {
                    Vector128<int> bins = BinsOf(Vector128.Load(value + x));
                    float first = share is null ? 1 : share[x], third = x + 2 >= width ? 0 : share is null ? 1 : share[x + 2];
                    counts[bins[0]] += first;
                    counts[bins[2]] += third;
                    total = total + first + third;
                }
            }
        }

        Total = total;
        return this;
    }
}
