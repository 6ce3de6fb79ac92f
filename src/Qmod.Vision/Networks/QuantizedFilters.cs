using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Filters as 16-bit integers, in groups of eight, in the order in which <see cref="PairedLanes"/> reads them.</summary>
/// <remarks>Each filter has its own scale: the finest at which no input can overflow its 32-bit sum.</remarks>
internal readonly unsafe struct QuantizedFilters
{
    /// <param name="terms">The products in a sum, with any zeros that pad it.</param>
    /// <param name="isDepthwise">Whether the filters' weights are interleaved.</param>
    public QuantizedFilters(PlanePool pool, Filters filters, int terms, bool isDepthwise, FixedPoint input, FixedPoint output)
    {
        (Terms, Outputs, Format) = (terms, filters.OutputChannels, output);
        Weights = pool.TakeArray<short>(Outputs * terms);
        Biases = pool.TakeArray<int>(Outputs);
        Scales = pool.TakeArray<float>(Outputs);
        int count = filters.Biases.Length;
        Span<float> weights = stackalloc float[filters.Weights.Length / count];
        for (int filter = 0; filter < count; filter++)
        {
            for (int term = 0; term < weights.Length; term++)
                weights[term] = (float)filters.Weights[isDepthwise ? term * count + filter : filter * weights.Length + term];
            Quantize(filter, weights, (double)filters.Biases[filter] * input.One, input);
        }
    }

    public int Terms { get; }

    public int Outputs { get; }

    public FixedPoint Format { get; }

    public short* Weights { get; }

    /// <summary>Each sum's first value.</summary>
    public int* Biases { get; }

    /// <summary>From each sum to its output.</summary>
    public float* Scales { get; }

    /// <summary>A group's outputs from its sums.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Vector128<short> Rescale(
        Vector128<int> low, Vector128<int> high, float* scales, Vector128<short> minimum, Vector128<short> maximum) =>
        Lanes.Clamp(
            Lanes.NarrowSaturated(
                Lanes.Round(Vector128.ConvertToSingle(low) * Vector128.Load(scales)),
                Lanes.Round(Vector128.ConvertToSingle(high) * Vector128.Load(scales + 4))),
            minimum, maximum);

    private void Quantize(int filter, ReadOnlySpan<float> weights, double bias, FixedPoint input)
    {
        // Neither may be zero, even for a filter that training has emptied.
        double largest = 1e-6, total = 1e-6;
        foreach (float weight in weights)
            (largest, total) = (Math.Max(largest, Math.Abs(weight)), total + Math.Abs(weight));

        // Rounding adds up to a half to each weight.
        double room = int.MaxValue - (weights.Length / 2.0 + 1) * input.Magnitude;
        double scale = Math.Min(short.MaxValue / largest, room / (total * input.Magnitude + Math.Abs(bias)));
        int lane = filter % Filters.Group;
        short* group = Weights + (filter - lane) * Terms;
        for (int term = 0; term < weights.Length; term++)
            group[PairedLanes.Place(term, lane)] = (short)Math.Round(weights[term] * scale);
        Biases[filter] = (int)Math.Round(bias * scale);
        Scales[filter] = (float)(Format.One / (scale * input.One));
    }
}
