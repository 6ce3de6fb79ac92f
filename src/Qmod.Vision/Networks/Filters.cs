namespace Qmod.Vision;

/// <summary>A convolution's trained parameters. It is padded with zeros as TensorFlow's "same" is.</summary>
/// <param name="weights">By output, row, column and input; for a depthwise convolution, by row, column and channel.</param>
/// <param name="size">The side of a filter.</param>
public readonly ref struct Filters(ReadOnlySpan<Half> weights, ReadOnlySpan<Half> biases, int size, int stride)
{
    /// <summary>Outputs are computed in groups of this many: one vector.</summary>
    internal const int Group = 8;

    public ReadOnlySpan<Half> Weights { get; } = weights;

    public ReadOnlySpan<Half> Biases { get; } = biases;

    public int Size { get; } = size;

    public int Stride { get; } = stride;

    /// <summary>The number of filters, rounded up to whole vectors. The spare channels are zero.</summary>
    public int OutputChannels => (Biases.Length + Group - 1) & -Group;

    public int OutputSide(int inputSide) => (inputSide + Stride - 1) / Stride;

    /// <summary>The zeros above and to the left. An odd one goes below and to the right.</summary>
    internal int Padding(int inputSide) => Math.Max(0, (OutputSide(inputSide) - 1) * Stride + Size - inputSide) / 2;

    internal void Check(FeatureMap input, FeatureMap output, int inputsOfEach)
    {
        if (Weights.Length != Biases.Length * Size * Size * inputsOfEach
            || output.Channels != OutputChannels || output.Side != OutputSide(input.Side))
        {
            throw new ArgumentException("The filters do not fit their feature maps.");
        }
    }
}
