namespace Qmod.Vision;

/// <summary>A square of pixels in a pool, row after row without padding, with each pixel's channels side by side.</summary>
public readonly unsafe struct FeatureMap
{
    private readonly int capacity;

    private FeatureMap(short* values, int capacity, int side, int channels, FixedPoint format)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Length(side, channels), capacity);
        Values = values;
        (this.capacity, Side, Channels, Format) = (capacity, side, channels, format);
    }

    public int Side { get; }

    public int Channels { get; }

    public FixedPoint Format { get; }

    internal short* Values { get; }

    internal int Pixels => Side * Side;

    /// <summary>One pixel's channels.</summary>
    public Span<short> this[int x, int y] => new(At(x, y), Channels);

    public static FeatureMap Take(PlanePool pool, int side, int channels, FixedPoint format)
    {
        int length = Length(side, channels);
        return new FeatureMap(pool.TakeArray<short>(length), length, side, channels, format);
    }

    public bool CanHold(int side, int channels) => Length(side, channels) <= capacity;

    /// <summary>This map's memory as another map.</summary>
    public FeatureMap Reshaped(int side, int channels, FixedPoint format) => new(Values, capacity, side, channels, format);

    internal short* At(int x, int y) => Values + (y * Side + x) * Channels;

    // The slack lets the last tile overrun.
    private static int Length(int side, int channels) => (side * side + MatrixProduct.TileRows) * channels;
}
