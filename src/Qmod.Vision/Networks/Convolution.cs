namespace Qmod.Vision;

/// <summary>A convolution over all channels, as a matrix product with a row for each output pixel.</summary>
public sealed unsafe class Convolution : ILayer
{
    private readonly FeatureMap input, output;
    private readonly QuantizedFilters filters;
    private readonly int size, stride, padding, blockRows;

    // Null if the input's pixels are the matrix's rows as they stand.
    private readonly short* patches;

    public Convolution(PlanePool pool, Filters filters, FeatureMap input, FeatureMap output)
    {
        filters.Check(input, output, input.Channels);
        (this.input, this.output) = (input, output);
        (size, stride, padding) = (filters.Size, filters.Stride, filters.Padding(input.Side));
        int terms = (size * size * input.Channels + MatrixProduct.TermQuantum - 1) & -MatrixProduct.TermQuantum;
        this.filters = new QuantizedFilters(pool, filters, terms, isDepthwise: false, input.Format, output.Format);
        blockRows = MatrixProduct.BlockRows(terms);
        if (size > 1 || stride > 1 || terms != input.Channels)
            patches = pool.TakeArray<short>(blockRows * terms);
    }

    public void Run()
    {
        for (int first = 0; first < output.Pixels; first += blockRows)
        {
            int count = Math.Min(blockRows, output.Pixels - first);
            short* rows = patches is null ? input.Values + first * input.Channels : Gather(first, count);
            MatrixProduct.Apply(filters, rows, count, output.Values + first * output.Channels);
        }
    }

    private short* Gather(int first, int count)
    {
        int channels = input.Channels;
        new Span<short>(patches, count * filters.Terms).Clear();
        for (int index = 0; index < count; index++)
        {
            (int row, int column) = Math.DivRem(first + index, output.Side);
            int left = column * stride - padding, top = row * stride - padding;
            int from = Math.Max(left, 0), length = (Math.Min(left + size, input.Side) - from) * channels;
            for (int y = Math.Max(top, 0); y < Math.Min(top + size, input.Side); y++)
            {
                short* place = patches + index * filters.Terms + ((y - top) * size + from - left) * channels;
                new ReadOnlySpan<short>(input.At(from, y), length).CopyTo(new Span<short>(place, length));
            }
        }

        return patches;
    }
}
