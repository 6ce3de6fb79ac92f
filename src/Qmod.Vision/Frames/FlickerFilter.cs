namespace Qmod.Vision;

/// <summary>
/// Removes the rolling bands that a mains lamp leaves under a rolling shutter, by matching each row's exposure to its recent
/// mean. A picture without bands is left as it is.
/// </summary>
public sealed unsafe class FlickerFilter(int height)
{
    /// <summary>A row is measured in this many parts, so that an object in two of them does not count.</summary>
    private const int Parts = 5;

    /// <summary>Longer than bands take to roll past. Slower ones pass for scenery.</summary>
    private const float MemorySeconds = 4;

    /// <summary>There are bands while rows have, on average, both brightened and darkened by this share.</summary>
    private const float LeastDepth = 0.01f;

    private readonly float[] usual = new float[height * Parts], gains = new float[height];
    private float seconds, depth;

    /// <param name="luma">A whole number of vectors wide.</param>
    public void Apply(Plane<byte> luma, float elapsed)
    {
        seconds = seconds * Portable.Fade(elapsed, MemorySeconds) + elapsed;
        float brightening = 0, darkening = 0, renewed = elapsed / seconds;
        int vectors = luma.Width / Vector128<byte>.Count;
        Span<float> ratios = stackalloc float[Parts];
        for (int y = 0; y < height; y++)
        {
            for (int part = 0; part < Parts; part++)
            {
                float level = Sum(luma.Row(y), vectors * part / Parts, (vectors * (part + 1) + Parts - 1) / Parts) + 1;
                ref float mean = ref usual[y * Parts + part];
                mean = Portable.Lerp(mean, level, renewed);
                ratios[part] = mean / level;
            }

            // Only what the parts agree on counts, which a moving camera's changes seldom are.
            ratios.Sort();
            gains[y] = ratios[Parts / 2];
            float doubt = 2 * (ratios[^2] - ratios[1]);
            brightening += Math.Max(0, 1 - gains[y] - doubt);
            darkening += Math.Max(0, gains[y] - 1 - doubt);
        }

        depth = Portable.Lerp(depth, Math.Min(brightening, darkening) / height, renewed);
        for (int y = 0; y < height && depth > LeastDepth; y++)
            Multiply(luma.Row(y), luma.Width, gains[y]);
    }

    private static int Sum(byte* row, int firstVector, int endVector)
    {
        Vector128<ushort> sum = default;
        for (int vector = firstVector; vector < endVector; vector++)
            sum = Lanes.AddDifferences(sum, Vector128.Load(row + vector * Vector128<byte>.Count), default);
        return Lanes.TotalOfDifferences(sum);
    }

    private static void Multiply(byte* row, int width, float gain)
    {
        Vector128<short> quarter = Lanes.Fraction(gain / 4);
        for (int x = 0; x < width; x += Vector128<short>.Count)
            Lanes.StoreNarrowed(Lanes.MultiplyFraction(Lanes.LoadWidened(row + x) << 2, quarter), row + x);
    }
}
