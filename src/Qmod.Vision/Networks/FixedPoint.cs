namespace Qmod.Vision;

/// <summary>What a feature map's 16-bit values mean. A layer's results saturate at the limits.</summary>
/// <param name="One">The value that stands for 1.</param>
public readonly record struct FixedPoint(int One, short Minimum, short Maximum)
{
    /// <summary>From −1 to 1.</summary>
    public static FixedPoint Unit => new(2048, -2048, 2048);

    /// <summary>From 0 to 6, so that saturation is the activation.</summary>
    public static FixedPoint Relu6 => new(1024, 0, 6 * 1024);

    /// <summary>From −128 to 128.</summary>
    public static FixedPoint Linear => new(256, short.MinValue, short.MaxValue);

    internal int Magnitude => Math.Max(-Minimum, Maximum);
}
