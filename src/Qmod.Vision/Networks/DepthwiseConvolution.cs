using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>A 3 × 3 filter for each channel alone.</summary>
public sealed unsafe class DepthwiseConvolution : ILayer
{
    private const int Size = 3;

    /// <summary>Nine, and a zero that completes the last pair.</summary>
    private const int Terms = 10;

    private readonly FeatureMap input, output;
    private readonly QuantizedFilters filters;
    private readonly int stride, padding;
    private readonly short* zeros;

    public DepthwiseConvolution(PlanePool pool, Filters filters, FeatureMap input, FeatureMap output)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(filters.Size, Size);
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Channels, output.Channels);
        filters.Check(input, output, 1);
        (this.input, this.output, stride, padding) = (input, output, filters.Stride, filters.Padding(input.Side));
        this.filters = new QuantizedFilters(pool, filters, Terms, isDepthwise: true, input.Format, output.Format);
        zeros = pool.TakeArray<short>(input.Channels);
    }

    public void Run()
    {
        short** taps = stackalloc short*[Size * Size];
        for (int y = 0; y < output.Side; y++)
        {
            for (int x = 0; x < output.Side; x++)
            {
                int left = x * stride - padding, top = y * stride - padding;
                for (int row = 0; row < Size; row++)
                    FindTaps(left, top + row, taps + row * Size);
                Filter(filters, taps, output.At(x, y));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Filter(in QuantizedFilters filters, short** taps, short* destination)
    {
        Vector128<short> minimum = Vector128.Create(filters.Format.Minimum), maximum = Vector128.Create(filters.Format.Maximum);
        short* weights = filters.Weights;
        for (nint at = 0; at < filters.Outputs; at += Filters.Group, weights += Terms * Filters.Group)
        {
            Vector128<int> low = Vector128.Load(filters.Biases + at), high = Vector128.Load(filters.Biases + at + 4);
            Vector128<short> a = Vector128.Load(taps[0] + at), b = Vector128.Load(taps[1] + at), c = Vector128.Load(taps[2] + at);
            Vector128<short> d = Vector128.Load(taps[3] + at), e = Vector128.Load(taps[4] + at), f = Vector128.Load(taps[5] + at);
            Vector128<short> g = Vector128.Load(taps[6] + at), h = Vector128.Load(taps[7] + at), i = Vector128.Load(taps[8] + at);
            PairedLanes.Add(a, b, weights, ref low, ref high);
            PairedLanes.Add(c, d, weights + PairedLanes.Step, ref low, ref high);
            PairedLanes.Add(e, f, weights + 2 * PairedLanes.Step, ref low, ref high);
            PairedLanes.Add(g, h, weights + 3 * PairedLanes.Step, ref low, ref high);
            PairedLanes.Add(i, i, weights + 4 * PairedLanes.Step, ref low, ref high);
            QuantizedFilters.Rescale(low, high, filters.Scales + at, minimum, maximum).Store(destination + at);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void FindTaps(int left, int y, short** taps)
    {
        // The middle column is never outside.
        bool isInside = (uint)y < (uint)input.Side;
        short* middle = input.At(left + 1, y);
        taps[0] = isInside && left >= 0 ? middle - input.Channels : zeros;
        taps[1] = isInside ? middle : zeros;
        taps[2] = isInside && left + 2 < input.Side ? middle + input.Channels : zeros;
    }
}
