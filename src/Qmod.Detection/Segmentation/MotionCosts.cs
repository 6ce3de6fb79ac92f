namespace Qmod.Detection;

/// <summary>
/// E_seg's motion term per pixel of a box: (1 − maf)(f^0 − f^1), which is positive where the object's warp fits better.
/// </summary>
internal sealed unsafe class MotionCosts(PlanePool pool, int width, int height, MotionPipeline motion)
{
    // Weights are in the unit of the smoothness prior. A mismatch runs from 0 to 1, and at its "even" value says nothing.
    private const float BackgroundWeight = 360;
    private const float ObjectWeight = 220;
    private const float BackgroundEven = 0.4f;
    private const float ObjectEven = 0.3f;
    private const float OccludedEven = 0.6f;

    /// <summary>
    /// A pixel that neither warp explains is occluded. This share of its cost is waived, so that colour decides.
    /// </summary>
    private const float UnmatchedRelief = 0.3f;

    /// <summary>Background that has lost between these shares of its brightness may be in the object's shadow.</summary>
    private const float FaintestShadow = 0.1f;
    private const float DeepestShadow = 0.5f;

    /// <summary>A shadow's own edge may change the texture by this multiple of its detail.</summary>
    private const float ShadowTolerance = 1.2f;

    /// <summary>
    /// √β for colour differences: this many times the background's own, plus a share of the contrast in the box.
    /// </summary>
    private const float NoiseTruncation = 1.6f;
    private const float ContrastTruncation = 0.3f;
    private const float LeastTruncation = 3;

    /// <summary>maf is zero where a pixel differs from those near it by this share of √β.</summary>
    private const float FullTexture = 0.5f;

    private readonly Plane<byte>[] backgroundMismatches = TakePictures(pool, width, height, RegionWarps.MaximumLags);
    private readonly Plane<byte>[] objectMismatches = TakePictures(pool, width, height, RegionWarps.MaximumLags);
    private readonly Plane<byte>[] warped = TakePictures(pool, width, height, 3);
    private readonly Plane<byte> picture = TakeFilled(pool, width, height), unambiguous = pool.TakePicture(width, height);
    private readonly Plane<byte> keptTexture = pool.TakePicture(width, height);
    private readonly MotionField relative = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);
    private readonly Plane<float> means = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private readonly FullColour earlier = new(pool, width, height);
    private readonly Quantile quantile = new();
    private Box cells, pixels;

    /// <summary>Compares frame n with each lag's frame under both warps.</summary>
    /// <param name="contrast">The spread of brightness in the box.</param>
    public void Measure(Box box, RegionWarps warps, float contrast)
    {
        (cells, pixels) = (box, box.Scale(Cells.Side));
        float brightness = Brightness(motion.Colour.Channels[0].Window(pixels), warps.Outside);
        for (int index = 0; index < warps.Lags.Length; index++)
        {
            earlier.Load(motion.Window[warps.Lags[index]].Picture);
            WarpColour(warps.Background(index));
            float exposure = Math.Clamp(brightness / Brightness(warped[0], warps.Outside), 0.25f, 3.9f);
            FindKeptTexture(warps.Texture(index), warps.Background(index));
            Difference(exposure, allowShadow: true, backgroundMismatches[index]);
            float truncation = LeastTruncation + ContrastTruncation * contrast
                + NoiseTruncation * Typical(backgroundMismatches[index], warps.Outside);
            Truncate(backgroundMismatches[index], truncation, warps.Background(index));
            WarpColour(warps.Object(index));
            Difference(exposure, allowShadow: false, objectMismatches[index]);
            Truncate(objectMismatches[index], truncation, warps.Object(index));
            if (index == 0)
                MeasureAmbiguity(truncation);
        }
    }

    /// <param name="region">
    /// R_n in the whole picture. Propagated to the earlier frames, it tells where the background was hidden.
    /// </param>
    public void Sum(RegionWarps warps, Plane<byte> region, Plane<short> destination)
    {
        destination.Clear();
        MotionField shift = relative.Resized(cells.Width, cells.Height);
        float share = 1f / warps.Lags.Length;
        Vector128<short> backgroundWeight = Lanes.Fraction(BackgroundWeight * share / 1024);
        Vector128<short> objectWeight = Lanes.Fraction(ObjectWeight * share / 1024);
        Vector128<short> backgroundEven = Vector128.Create((short)(BackgroundEven * 255));
        Vector128<short> objectEven = Lanes.Fraction(ObjectEven);
        Vector128<short> occludedEven = Lanes.Fraction(OccludedEven), relief = Lanes.Fraction(UnmatchedRelief);
        Vector128<short> unseen = Vector128.Create((short)255);
        for (int index = 0; index < warps.Lags.Length; index++)
        {
            warps.Background(index).CopyTo(shift);
            shift.Add(warps.Object(index), -1);
            Warp(region, shift, warped[0]);
            for (int y = 0; y < pixels.Height; y++)
            {
                byte* background = backgroundMismatches[index].Row(y), own = objectMismatches[index].Row(y);
                byte* hidden = warped[0].Row(y), texture = unambiguous.Row(y);
                short* to = destination.Row(y);
                for (nint x = 0, end = pixels.Width; x < end; x += 8)
                {
                    Vector128<short> f0 = Lanes.LoadWidened(background + x), f1 = Lanes.LoadWidened(own + x);
                    Vector128<short> clear = Lanes.LoadWidened(texture + x);
                    Vector128<short> visible = f0 - backgroundEven;
                    Vector128<short> occluded = Vector128.Min(f0 - Lanes.MultiplyFraction(clear, occludedEven), default);
                    Vector128<short> against = visible
                        + Lanes.MultiplyFraction(occluded - visible, Lanes.LoadWidened(hidden + x) << 7);
                    Vector128<short> along = Lanes.MultiplyFraction(clear, objectEven) - f1
                        + Lanes.MultiplyFraction(Vector128.Min(f0, f1), relief);
                    against = Vector128.AndNot(against, Vector128.Equals(f0, unseen));
                    along = Vector128.AndNot(along, Vector128.Equals(f1, unseen));
                    (Vector128.Load(to + x) + Lanes.MultiplyFraction(against << 2, backgroundWeight)
                        + Lanes.MultiplyFraction(along << 2, objectWeight)).Store(to + x);
                }
            }
        }
    }

    private static Plane<byte>[] TakePictures(PlanePool pool, int width, int height, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => pool.TakePicture(width, height))];

    /// <summary>255 in the picture and 0 around it.</summary>
    private static Plane<byte> TakeFilled(PlanePool pool, int width, int height)
    {
        Plane<byte> plane = pool.TakePicture(width, height);
        plane.Fill(255);
        return plane;
    }

    private float Brightness(Plane<byte> luma, Plane<float> outside)
    {
        Resampling.ToCells(luma, means.Resized(cells.Width, cells.Height));
        return Grid.Dot(outside, means) + 1e-3f;
    }

    private float Typical(Plane<byte> difference, Plane<float> outside)
    {
        Resampling.ToCells(difference, means.Resized(cells.Width, cells.Height));
        quantile.Clear();
        for (int row = 0; row < cells.Height; row++)
        {
            for (int column = row & 1; column < cells.Width; column += 2)
                quantile.Add(means[column, row] * 255, outside[column, row]);
        }

        return quantile.At(0.5f);
    }

    private void Warp(Plane<byte> source, MotionField warp, Plane<byte> destination) =>
        motion.Workers.Bands(cells, (source, warp, destination, cells), static (all, band) =>
        {
            Box within = band.Shift(-all.cells.Left, -all.cells.Top);
            Warping.Picture(all.source, all.warp.Window(within), band, all.destination.Window(within.Scale(Cells.Side)));
        });

    private void WarpColour(MotionField warp)
    {
        for (int channel = 0; channel < warped.Length; channel++)
            Warp(earlier.Channels[channel], warp, warped[channel]);
    }

    /// <summary>A shadow leaves the ground's texture in place, which a dark object does not.</summary>
    private void FindKeptTexture(Plane<byte> earlierTexture, MotionField warp)
    {
        Plane<float> kept = means.Resized(cells.Width, cells.Height), details = motion.Meter.Detail.Window(cells);
        Vector128<float> noise = Vector128.Create(motion.Meter.SensorNoise);
        motion.Meter.Measure(earlierTexture, warp, cells, kept);
        for (int row = 0; row < cells.Height; row++)
        {
            float* at = kept.Row(row), detail = details.Row(row);
            for (nint x = 0, end = cells.Width; x < end; x += 4)
            {
                Vector128<float> texture = Vector128.Load(detail + x) * ShadowTolerance, change = Vector128.Load(at + x) + noise;
                (texture * texture / (texture * texture + change * change)).Store(at + x);
            }
        }

        Resampling.FromCells(kept, keptTexture);
    }

    private void Difference(float exposure, bool allowShadow, Plane<byte> destination)
    {
        Plane<byte>[] now = motion.Colour.Channels;
        Vector128<short> gain = Lanes.Fraction(exposure / 4), deepest = Lanes.Fraction(allowShadow ? DeepestShadow : 0);
        Vector128<short> faintest = Lanes.Fraction(FaintestShadow);
        for (int y = 0; y < pixels.Height; y++)
        {
            byte* luma = now[0].Row(pixels.Top + y) + pixels.Left, blue = now[1].Row(pixels.Top + y) + pixels.Left;
            byte* red = now[2].Row(pixels.Top + y) + pixels.Left;
            byte* oldLuma = warped[0].Row(y), oldBlue = warped[1].Row(y), oldRed = warped[2].Row(y), to = destination.Row(y);
            byte* kept = keptTexture.Row(y);
            for (nint x = 0, end = pixels.Width; x < end; x += 8)
            {
                Vector128<short> expected = Vector128.Min(Lanes.MultiplyFraction(Lanes.LoadWidened(oldLuma + x) << 2, gain),
                    Vector128.Create((short)255));
                Vector128<short> darkening = expected - Lanes.LoadWidened(luma + x);
                Vector128<short> shadow = darkening & Vector128.GreaterThan(darkening, Lanes.MultiplyFraction(expected, faintest))
                    & Vector128.LessThan(darkening, Lanes.MultiplyFraction(expected, deepest));
                Lanes.StoreNarrowed(
                    Vector128.Abs(darkening) - Lanes.MultiplyFraction(shadow, Lanes.LoadWidened(kept + x) << 7)
                    + Vector128.Abs(Lanes.LoadWidened(blue + x) - Lanes.LoadWidened(oldBlue + x))
                    + Vector128.Abs(Lanes.LoadWidened(red + x) - Lanes.LoadWidened(oldRed + x)),
                    to + x);
            }
        }
    }

    /// <summary>Turns differences into ρ / β, from 0 to 254, with 255 for a pixel that comes from outside the picture.</summary>
    private void Truncate(Plane<byte> difference, float truncation, MotionField warp)
    {
        Warp(picture, warp, warped[0]);
        short limit = (short)Math.Clamp(truncation, 2, 255);
        Vector128<short> limits = Vector128.Create(limit), scale = Vector128.Create((short)(32767 / limit));
        Vector128<short> full = Vector128.Create((short)254);
        for (int y = 0; y < pixels.Height; y++)
        {
            byte* at = difference.Row(y), inside = warped[0].Row(y);
            for (nint x = 0, end = pixels.Width; x < end; x += 8)
            {
                Vector128<short> share = Vector128.Min(Lanes.LoadWidened(at + x), limits) * scale;
                Vector128<short> cost = Lanes.MultiplyFraction(Lanes.MultiplyFraction(share, share), full);
                Lanes.StoreNarrowed(cost | Vector128.LessThan(Lanes.LoadWidened(inside + x), Vector128.Create((short)200)) >>> 8,
                    at + x);
            }
        }
    }

    /// <summary>1 − maf, out of 255: a match says something only where a pixel differs from those near it.</summary>
    private void MeasureAmbiguity(float truncation)
    {
        Plane<byte> luma = motion.Colour.Channels[0].Window(pixels);
        short limit = (short)Math.Clamp(truncation * FullTexture, 1, 255);
        Vector128<short> limits = Vector128.Create(limit), scale = Vector128.Create((short)(255 * 128 / limit));
        nint down = 2 * luma.Stride;
        for (int y = 0; y < pixels.Height; y++)
        {
            byte* at = luma.Row(y), to = unambiguous.Row(y);
            for (nint x = 0, end = pixels.Width; x < end; x += 8)
            {
                Vector128<short> centre = Lanes.LoadWidened(at + x);
                Vector128<short> spread = Vector128.Abs(Lanes.LoadWidened(at + x - 2) - centre)
                    + Vector128.Abs(Lanes.LoadWidened(at + x + 2) - centre)
                    + Vector128.Abs(Lanes.LoadWidened(at + x - down) - centre)
                    + Vector128.Abs(Lanes.LoadWidened(at + x + down) - centre);
                Lanes.StoreNarrowed((Vector128.Min(spread >> 2, limits) * scale) >> 7, to + x);
            }
        }
    }
}
