namespace Qmod.Vision;

/// <summary>A weighted histogram of non-negative values on a logarithmic scale, for quantiles good to about 10%.</summary>
internal sealed class Quantile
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
        weights[Math.Clamp((BitConverter.SingleToInt32Bits(value) >> Shift) - FirstBin, 0, Bins - 1)] += weight;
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
    public Quantile Of(Plane<float> values)
    {
        Clear();
        for (int y = 0; y < values.Height; y += 2)
        {
            for (int x = 0; x < values.Width; x += 2)
                Add(values[x, y]);
        }

        return this;
    }

    /// <summary>The same, with a weight for each cell.</summary>
    public Quantile Of(Plane<float> values, Plane<float> weight)
    {
        Clear();
        for (int y = 0; y < values.Height; y += 2)
        {
            for (int x = 0; x < values.Width; x += 2)
                Add(values[x, y], weight[x, y]);
        }

        return this;
    }

    private static float Edge(int bin) => BitConverter.Int32BitsToSingle((bin + FirstBin) << Shift);
}
