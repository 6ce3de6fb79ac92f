namespace Qmod.Vision;

/// <summary>The frame sizes that qmod takes. Readers check them before they allocate.</summary>
public static class FrameLimits
{
    public const int MinimumSide = 16;
    public const int MaximumSide = 8192;

    /// <summary>The pixels of 8K video.</summary>
    public const int MaximumPixels = 7680 * 4320;

    /// <summary>Why frames of this size are refused, as the end of a sentence, or null if they are not.</summary>
    public static string? Objection(long width, long height, int minimumSide = MinimumSide)
    {
        if (width < minimumSide || height < minimumSide)
            return $"{width}x{height} is too small; each side needs at least {minimumSide} pixels";
        if (width > MaximumSide || height > MaximumSide || width * height > MaximumPixels)
            return $"{width}x{height} is too large; scale it down to at most {MaximumSide} pixels a side and 33 megapixels";
        return null;
    }
}
