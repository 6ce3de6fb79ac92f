namespace Qmod.Detection;

/// <summary>The steps from two pictures' colours to f^j, the mismatch of each pixel under a warp.</summary>
internal static unsafe class ColourMismatch
{
    /// <summary>Stands for a pixel that comes from outside the picture.</summary>
    public const short Unseen = byte.MaxValue;

    /// <summary>Background that has lost between these shares of its brightness may be in the object's shadow.</summary>
    private const float FaintestShadow = 0.1f;
    private const float DeepestShadow = 0.5f;

    /// <summary>maf is zero where a pixel differs from those near it by this share of √β.</summary>
    private const float FullTexture = 0.5f;

    /// <summary>Replaces the earlier luma with the difference in colour.</summary>
    /// <param name="exposure">Multiplies the earlier luma.</param>
    /// <param name="mayBeShadow">Out of 255, how much of a darkening like a shadow's is waived. Leave it out for none.</param>
    public static void Difference(in ColourPlanes now, in ColourPlanes earlier, float exposure, Plane<byte> mayBeShadow = default)
    {
        Vector128<short> gain = Lanes.Fraction(exposure / 4);
        Vector128<short> faintest = Lanes.Fraction(FaintestShadow), deepest = Lanes.Fraction(DeepestShadow);
        for (int y = 0; y < now.Luma.Height; y++)
        {
            byte* luma = now.Luma.Row(y), blue = now.Blue.Row(y), red = now.Red.Row(y), waived = mayBeShadow.Row(y);
            byte* oldLuma = earlier.Luma.Row(y), oldBlue = earlier.Blue.Row(y), oldRed = earlier.Red.Row(y);
            for (nint x = 0, end = now.Luma.Width; x < end; x += 8)
            {
                Vector128<short> expected = Vector128.Min(
                    Lanes.MultiplyFraction(Lanes.LoadWidened(oldLuma + x) << 2, gain), Vector128.Create((short)255));
                Vector128<short> darkening = expected - Lanes.LoadWidened(luma + x);
                Vector128<short> difference = Vector128.Abs(darkening) + Vector128.Abs(Lanes.Difference(blue + x, oldBlue + x))
                    + Vector128.Abs(Lanes.Difference(red + x, oldRed + x));
                if (waived is not null)
                {
                    darkening &= Vector128.GreaterThan(darkening, Lanes.MultiplyFraction(expected, faintest))
                        & Vector128.LessThan(darkening, Lanes.MultiplyFraction(expected, deepest));
                    difference -= Lanes.MultiplyFraction(darkening, Lanes.LoadWidened(waived + x) << 7);
                }

                Lanes.StoreNarrowed(difference, oldLuma + x);
            }
        }
    }

    /// <summary>Turns differences into ρ / β, from 0 to 254.</summary>
    /// <param name="truncation">√β.</param>
    public static void Truncate(Plane<byte> difference, float truncation)
    {
        short limit = (short)Math.Clamp(truncation, 2, 255);
        Vector128<short> limits = Vector128.Create(limit), scale = Vector128.Create((short)(32767 / limit));
        Vector128<short> full = Vector128.Create((short)(Unseen - 1));
        for (int y = 0; y < difference.Height; y++)
        {
            byte* at = difference.Row(y);
            for (nint x = 0, end = difference.Width; x < end; x += 8)
            {
                Vector128<short> share = Vector128.Min(Lanes.LoadWidened(at + x), limits) * scale;
                Lanes.StoreNarrowed(Lanes.MultiplyFraction(Lanes.MultiplyFraction(share, share), full), at + x);
            }
        }
    }

    /// <summary>1 − maf, out of 255: a match says something only where a pixel differs from those near it.</summary>
    public static void MeasureUnambiguous(Plane<byte> luma, float truncation, Plane<byte> destination)
    {
        short limit = (short)Math.Clamp(truncation * FullTexture, 1, 255);
        Vector128<short> limits = Vector128.Create(limit), scale = Vector128.Create((short)(255 * 128 / limit));
        nint down = 2 * luma.Stride;
        for (int y = 0; y < luma.Height; y++)
        {
            byte* at = luma.Row(y), to = destination.Row(y);
            for (nint x = 0, end = luma.Width; x < end; x += 8)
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
