namespace Qmod.Detection;

/// <summary>
/// E_seg's motion term per pixel of a box: (1 − maf)(f^0 − f^1), which is positive where the object's warp fits better.
/// </summary>
internal sealed unsafe class MotionCosts(PlanePool pool, int width, int height, MotionPipeline motion, RegionWarps warps)
{
    // Weights are in the unit of the smoothness prior. A mismatch runs from 0 to 1, and at its "even" value says nothing.
    private const float BackgroundWeight = 360;
    private const float ObjectWeight = 220;
    private const float BackgroundEven = 0.4f;
    private const float ObjectEven = 0.4f;
    private const float OccludedEven = 0.6f;

    /// <summary>
    /// A pixel that neither warp explains is occluded. This share of its cost is waived, so that colour decides.
    /// </summary>
    private const float UnmatchedRelief = 0.6f;

    /// <summary>A shadow's own edge may change the texture by this multiple of its detail.</summary>
    private const float ShadowTolerance = 1.2f;

    /// <summary>
    /// √β for colour differences: this many times the background's own, plus a share of the contrast in the box.
    /// </summary>
    private const float NoiseTruncation = 1.6f;
    private const float ContrastTruncation = 0.3f;
    private const float LeastTruncation = 3;

    // Only the background's part depends on the region, so the object's is summed over the lags at once.
    private readonly Plane<byte>[] backgroundMismatches =
        [.. Enumerable.Range(0, RegionWarps.MaximumLags).Select(_ => pool.Take<byte>(width, height))];

    private readonly Plane<short> objectGains = pool.Take<short>(width, height);
    private readonly Plane<byte> unambiguous = pool.Take<byte>(width, height);
    private readonly MotionField relative = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);
    private readonly Plane<float> meanMemory = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly FullColour earlier = new(pool, width, height);
    private readonly Quantile quantile = new();
    private Box cells;

    // Of the lag that is being measured.
    private int index;
    private float exposure, truncation;

    /// <summary>Frame n. Load it before <see cref="Measure"/>.</summary>
    public FullColour Newest { get; } = new(pool, width, height);

    private Plane<float> Means => meanMemory.Resized(cells.Width, cells.Height);

    /// <summary>Compares frame n with each lag's frame under both warps.</summary>
    /// <param name="contrast">The spread of brightness in the box.</param>
    public void Measure(Box box, float contrast)
    {
        cells = box;
        Box pixels = box.Scale(Cells.Side);
        objectGains.Resized(pixels.Width, pixels.Height).Clear();
        Resampling.ToCells(Newest.Channels[0].Window(pixels), Means);
        float brightness = BackgroundBrightness();
        for (index = 0; index < warps.Lags.Length; index++)
        {
            earlier.Load(motion.Window[warps.Lags[index]].Picture);
            motion.Workers.Bands(cells, this, static (costs, band) => costs.WarpBackgroundLuma(band));
            exposure = Math.Clamp(brightness / BackgroundBrightness(), 0.25f, 3.9f);
            motion.Workers.Bands(cells, this, static (costs, band) => costs.CompareBackground(band));
            truncation = LeastTruncation + ContrastTruncation * contrast + NoiseTruncation * TypicalDifference();
            motion.Workers.Bands(cells, this, static (costs, band) => costs.CompareObject(band));
        }
    }

    /// <param name="region">
    /// R_n in the whole picture. Propagated to the earlier frames, it tells where the background was hidden.
    /// </param>
    public void Sum(Plane<byte> region, Plane<short> destination) => motion.Workers.Bands(
        cells, (costs: this, region, destination), static (all, band) => all.costs.Sum(band, all.region, all.destination));

    private float BackgroundBrightness() => Grid.Dot(warps.Outside, Means) + 1e-3f;

    private float TypicalDifference()
    {
        Plane<float> outside = warps.Outside;
        quantile.Clear();
        for (int row = 0; row < cells.Height; row++)
        {
            for (int column = row & 1; column < cells.Width; column += 2)
                quantile.Add(meanMemory[column, row] * 255, outside[column, row]);
        }

        return quantile.At(0.5f);
    }

    private Vector128<short> ShareOf(float weight) => Lanes.Fraction(weight * (1f / warps.Lags.Length) / 1024);

    private ColourPlanes WarpChroma(in BandWarp warp, Plane<byte> luma, byte* memory) =>
        new(luma, warp.Apply(earlier.Channels[1], memory), warp.Apply(earlier.Channels[2], memory + warp.Bytes));

    private void WarpBackgroundLuma(Box band)
    {
        BandWarp warp = new(warps.Background(index), cells, band);
        Resampling.ToCells(warp.Apply(earlier.Channels[0], warp.PartOf(backgroundMismatches[index])), Means.Window(warp.Within));
    }

    private void CompareBackground(Box band)
    {
        BandWarp warp = new(warps.Background(index), cells, band);
        byte* memory = stackalloc byte[3 * warp.Bytes];
        Plane<byte> difference = warp.PartOf(backgroundMismatches[index]), keptTexture = warp.Apply(warps.Texture(index), memory);
        FindKeptTexture(band, keptTexture, Means.Window(warp.Within));
        ColourMismatch.Difference(Newest.Window(band.Scale(Cells.Side)), WarpChroma(warp, difference, memory + warp.Bytes),
            exposure, keptTexture);
        Resampling.ToCells(difference, Means.Window(warp.Within));
    }

    /// <summary>A shadow leaves the ground's texture in place, which a dark object does not.</summary>
    /// <param name="picture">The earlier texture, warped. It is replaced with the result, out of 255.</param>
    private void FindKeptTexture(Box band, Plane<byte> picture, Plane<float> kept)
    {
        Plane<float> details = motion.Meter.Detail.Window(band);
        Vector128<float> noise = Vector128.Create(motion.Meter.SensorNoise);
        Residual.PerCell(motion.Window[0].Texture.Window(band.Scale(Cells.Side)), picture, kept);
        for (int row = 0; row < band.Height; row++)
        {
            float* at = kept.Row(row), detail = details.Row(row);
            for (nint x = 0, end = band.Width; x < end; x += 4)
            {
                Vector128<float> texture = Vector128.Load(detail + x) * ShadowTolerance, change = Vector128.Load(at + x) + noise;
                (texture * texture / (texture * texture + change * change)).Store(at + x);
            }
        }

        Resampling.FromCells(kept, picture);
    }

    private void CompareObject(Box band)
    {
        BandWarp warp = new(warps.Object(index), cells, band);
        ColourPlanes now = Newest.Window(band.Scale(Cells.Side));
        byte* memory = stackalloc byte[3 * warp.Bytes];
        Plane<byte> own = warp.Apply(earlier.Channels[0], memory), background = warp.PartOf(backgroundMismatches[index]);
        ColourMismatch.Difference(now, WarpChroma(warp, own, memory + warp.Bytes), exposure);
        ColourMismatch.Truncate(own, truncation);
        warp.MarkUnseen(earlier.Channels[0], own);
        ColourMismatch.Truncate(background, truncation);
        new BandWarp(warps.Background(index), cells, band).MarkUnseen(earlier.Channels[0], background);
        if (index == 0)
            ColourMismatch.MeasureUnambiguous(now.Luma, truncation, warp.PartOf(unambiguous));
        AddObjectGains(background, own, warp.PartOf(unambiguous), warp.PartOf(objectGains));
    }

    private void AddObjectGains(Plane<byte> background, Plane<byte> own, Plane<byte> clarity, Plane<short> sums)
    {
        Vector128<short> weight = ShareOf(ObjectWeight), unseen = Vector128.Create(ColourMismatch.Unseen);
        Vector128<short> even = Lanes.Fraction(ObjectEven), relief = Lanes.Fraction(UnmatchedRelief);
        for (int y = 0; y < sums.Height; y++)
        {
            byte* first = background.Row(y), second = own.Row(y), clear = clarity.Row(y);
            short* to = sums.Row(y);
            for (nint x = 0, end = sums.Width; x < end; x += 8)
            {
                Vector128<short> f0 = Lanes.LoadWidened(first + x), f1 = Lanes.LoadWidened(second + x);
                Vector128<short> along = Lanes.MultiplyFraction(Lanes.LoadWidened(clear + x), even) - f1
                    + Lanes.MultiplyFraction(Vector128.Min(f0, f1), relief);
                along = Vector128.AndNot(along, Vector128.Equals(f1, unseen));
                (Vector128.Load(to + x) + Lanes.MultiplyFraction(along << 2, weight)).Store(to + x);
            }
        }
    }

    private void Sum(Box band, Plane<byte> region, Plane<short> destination)
    {
        BandWarp warp = new(relative.Resized(cells.Width, cells.Height), cells, band);
        MotionField shift = relative.Window(warp.Within);
        byte* memory = stackalloc byte[warp.Bytes];
        warp.PartOf(objectGains).CopyTo(warp.PartOf(destination));
        for (int lag = 0; lag < warps.Lags.Length; lag++)
        {
            warps.Background(lag).Window(warp.Within).CopyTo(shift);
            shift.Add(warps.Object(lag).Window(warp.Within), -1);
            AddBackgroundCosts(warp.PartOf(backgroundMismatches[lag]), warp.Apply(region, memory), warp.PartOf(unambiguous),
                warp.PartOf(destination));
        }
    }

    private void AddBackgroundCosts(Plane<byte> background, Plane<byte> wasHidden, Plane<byte> clarity, Plane<short> sums)
    {
        Vector128<short> weight = ShareOf(BackgroundWeight), unseen = Vector128.Create(ColourMismatch.Unseen);
        Vector128<short> even = Vector128.Create((short)(BackgroundEven * 255)), occludedEven = Lanes.Fraction(OccludedEven);
        for (int y = 0; y < sums.Height; y++)
        {
            byte* mismatch = background.Row(y), hidden = wasHidden.Row(y), clear = clarity.Row(y);
            short* to = sums.Row(y);
            for (nint x = 0, end = sums.Width; x < end; x += 8)
            {
                Vector128<short> f0 = Lanes.LoadWidened(mismatch + x), visible = f0 - even;
                Vector128<short> occluded =
                    Vector128.Min(f0 - Lanes.MultiplyFraction(Lanes.LoadWidened(clear + x), occludedEven), default);
                Vector128<short> against =
                    visible + Lanes.MultiplyFraction(occluded - visible, Lanes.LoadWidened(hidden + x) << 7);
                against = Vector128.AndNot(against, Vector128.Equals(f0, unseen));
                (Vector128.Load(to + x) + Lanes.MultiplyFraction(against << 2, weight)).Store(to + x);
            }
        }
    }
}
