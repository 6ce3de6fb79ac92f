namespace Qmod.Detection;

/// <summary>
/// E_seg's colour term: histograms of the region and of the background near it, and each pixel's log ratio between them.
/// </summary>
internal sealed unsafe class ColourHistograms(PlanePool pool, int width, int height)
{
    private const int LumaBins = 8, ChromaBins = 8, Bins = LumaBins * ChromaBins * ChromaBins;

    /// <summary>
    /// The bins cover this many standard deviations to each side of the box's mean, so that dim scenes keep their detail.
    /// </summary>
    private const float LumaRange = 4;
    private const float ChromaRange = 2.7f;
    private const float LeastChromaSpread = 4;

    /// <summary>Every colour has at least this probability, which bounds the log ratio.</summary>
    private const float LeastShare = 0.0008f;
    private const float Blur = 0.25f;

    private readonly Plane<short> bins = pool.Take<short>(width, height);
    private readonly int[] totals = new int[Bins], members = new int[Bins];
    private readonly Plane<float> inside = pool.Take<float>(Bins, 1), outside = pool.Take<float>(Bins, 1);
    private readonly Plane<float> spare = pool.Take<float>(Bins + 2 * ChromaBins * ChromaBins, 1).Window(
        new Box(ChromaBins * ChromaBins, 0, ChromaBins * ChromaBins + Bins, 1));

    private readonly short[] ratios = new short[Bins];
    private Box pixels;

    /// <summary>The standard deviation of brightness in the box.</summary>
    public float Contrast { get; private set; }

    public void Quantise(Plane<byte>[] colour, Box box)
    {
        pixels = box;
        bins.Resized(box.Width, box.Height).Clear();
        Contrast = AddChannel(colour[0].Window(box), LumaBins, LumaRange, 2);
        AddChannel(colour[1].Window(box), ChromaBins, ChromaRange, LeastChromaSpread);
        AddChannel(colour[2].Window(box), ChromaBins, ChromaRange, LeastChromaSpread);
    }

    /// <summary>Adds weight × log(p_object / p_background) to each pixel's preference.</summary>
    /// <param name="region">The box's part of the region, from 0 to 255.</param>
    public void AddLogRatios(Plane<byte> region, float weight, Plane<short> preference)
    {
        Count(region);
        Vector128<float> least = Vector128.Create(LeastShare);
        fixed (short* table = ratios)
        {
            for (int bin = 0; bin < Bins; bin += 4)
            {
                Vector128<float> own = Vector128.Load(inside.Origin + bin), other = Vector128.Load(outside.Origin + bin);
                Vector128<int> ratio = Vector128.ConvertToInt32Native(Lanes.RoughLog((own + least) / (other + least)) * weight);
                *(long*)(table + bin) = Lanes.NarrowSaturated(ratio, ratio).AsInt64().ToScalar();
            }

            // A gather: NEON's table look-ups reach 64 bytes only.
            for (int y = 0; y < pixels.Height; y++)
            {
                short* bin = bins.Row(y), to = preference.Row(y);
                for (nint x = 0, end = pixels.Width; x < end; x++)
                    to[x] += table[bin[x]];
            }
        }
    }

    private float AddChannel(Plane<byte> channel, int count, float range, float leastSpread)
    {
        long sum = 0, squares = 0;
        for (int y = 0; y < channel.Height; y += 2)
        {
            Vector128<int> rowSum = default, rowSquares = default;
            for (int x = 0; x < channel.Width; x += 8)
            {
                Vector128<short> value = Lanes.LoadWidened(channel.Row(y) + x);
                rowSum = Lanes.AddProducts(rowSum, value, Vector128<short>.One);
                rowSquares = Lanes.AddProducts(rowSquares, value, value);
            }

            sum += Vector128.Sum(rowSum);
            squares += Vector128.Sum(rowSquares);
        }

        double samples = pixels.Area / 2.0, mean = sum / samples;
        float spread = (float)Math.Max(leastSpread, Math.Sqrt(Math.Max(0, squares / samples - mean * mean)));
        Vector128<short> centre = Vector128.Create((short)mean), scale = Lanes.Fraction(count / (2 * range * spread) / 4);
        Vector128<short> counts = Vector128.Create((short)count), middle = counts >> 1, last = counts - Vector128<short>.One;
        for (int y = 0; y < channel.Height; y++)
        {
            byte* from = channel.Row(y);
            short* to = bins.Row(y);
            for (nint x = 0, end = channel.Width; x < end; x += 8)
            {
                Vector128<short> bin = Lanes.Clamp(Lanes.MultiplyFraction((Lanes.LoadWidened(from + x) - centre) << 2, scale)
                    + middle, default, last);
                (Vector128.Load(to + x) * counts + bin).Store(to + x);
            }
        }

        return spread;
    }

    private void Count(Plane<byte> region)
    {
        Array.Clear(totals);
        Array.Clear(members);
        fixed (int* all = totals, own = members)
        {
            for (int y = 0; y < pixels.Height; y++)
            {
                short* bin = bins.Row(y);
                byte* share = region.Row(y);
                for (nint x = y & 1, end = pixels.Width; x < end; x += 2)
                {
                    all[bin[x]] += 255;
                    own[bin[x]] += share[x];
                }
            }

            for (int bin = 0; bin < Bins; bin += 4)
            {
                Vector128.ConvertToSingle(Vector128.Load(own + bin)).Store(inside.Origin + bin);
                Vector128.ConvertToSingle(Vector128.Load(all + bin) - Vector128.Load(own + bin)).Store(outside.Origin + bin);
            }
        }

        Normalise(inside);
        Normalise(outside);
    }

    /// <summary>Spreads each count a little into its neighbours along all three axes, and makes them sum to one.</summary>
    private void Normalise(Plane<float> histogram)
    {
        for (int step = 1; step <= ChromaBins * ChromaBins; step *= ChromaBins)
        {
            histogram.CopyTo(spare);
            Grid.AddScaled(spare.Window(new Box(-step, 0, Bins - step, 1)), Blur, histogram);
            Grid.AddScaled(spare.Window(new Box(step, 0, Bins + step, 1)), Blur, histogram);
        }

        Grid.Scale(histogram, 1 / (Grid.Sum(histogram) + 1), 0, histogram);
    }
}
