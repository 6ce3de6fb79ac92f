using Qmod.Vision;

namespace Qmod.Evaluation;

/// <param name="Precision">The share of the mask that lies on the object.</param>
internal readonly record struct MaskQuality(double Precision, double F);

/// <summary>
/// Compares a mask with the truth, in which light is object, dark is background and the greys between are unknown.
/// </summary>
/// <remarks>
/// The bands take in CDnet's shadow (50) and unknowns (85, 170), and masks squeezed into video's range of 16 to 235.
/// </remarks>
public static class MaskScore
{
    /// <summary>The paper counts a detection whose mask scores less as a false alarm.</summary>
    public const double Good = 0.75;

    public static bool IsObject(byte label) => label >= 212;

    /// <returns>Null when the frame has no labels.</returns>
    internal static MaskQuality? Of(ReadOnlySpan<byte> mask, in FrameView truth)
    {
        long hit = 0, extra = 0, missed = 0, labelled = 0;
        for (int y = 0; y < truth.Height; y++)
        {
            ReadOnlySpan<byte> labels = truth.First.Row(y, truth.Width), found = mask.Slice(y * truth.Width, truth.Width);
            for (int x = 0; x < labels.Length; x++)
            {
                bool isObject = IsObject(labels[x]);
                if (!isObject && !IsBackground(labels[x]))
                    continue;
                labelled++;
                hit += isObject && found[x] != 0 ? 1 : 0;
                extra += !isObject && found[x] != 0 ? 1 : 0;
                missed += isObject && found[x] == 0 ? 1 : 0;
            }
        }

        return labelled == 0
            ? null
            : new MaskQuality((double)hit / Math.Max(1, hit + extra), 2.0 * hit / Math.Max(1, 2 * hit + extra + missed));
    }

    private static bool IsBackground(byte label) => label <= 64;
}
