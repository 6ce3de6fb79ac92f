namespace Qmod.Vision;

/// <summary>A residual connection: the saturated sum of two <see cref="FixedPoint.Linear"/> maps.</summary>
public sealed unsafe class Addition : ILayer
{
    private readonly FeatureMap left, right, output;

    public Addition(FeatureMap left, FeatureMap right, FeatureMap output)
    {
        foreach (FeatureMap map in (ReadOnlySpan<FeatureMap>)[left, right, output])
        {
            if (map.Side != output.Side || map.Channels != output.Channels || map.Format != FixedPoint.Linear)
                throw new ArgumentException("Only linear feature maps of one shape can be added.");
        }

        (this.left, this.right, this.output) = (left, right, output);
    }

    public void Run()
    {
        short* first = left.Values, second = right.Values, sum = output.Values;
        for (nint at = 0, length = output.Pixels * output.Channels; at < length; at += Vector128<short>.Count)
            Vector128.AddSaturate(Vector128.Load(first + at), Vector128.Load(second + at)).Store(sum + at);
    }
}
