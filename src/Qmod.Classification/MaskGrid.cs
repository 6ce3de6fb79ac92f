using System.Numerics;

namespace Qmod.Classification;

/// <summary>Writes a row of an object's mask, as wide as the frame: non-zero on the object.</summary>
public delegate void MaskRowReader(int y, Span<byte> destination);

/// <summary>A coarse copy of the mask within a crop, as a summed-area table.</summary>
internal sealed class MaskGrid
{
    private const int Side = 48, Stride = Side + 1;

    private readonly short[] sums = new short[Stride * Stride];

    public void CopyFrom(MaskRowReader mask, int frameWidth, Box part)
    {
        Span<byte> row = stackalloc byte[frameWidth];
        for (int y = 0; y < Side; y++)
        {
            mask(part.Top + FrameSample.Middle(y, Side, part.Height), row);
            for (int x = 0, inRow = 0; x < Side; x++)
            {
                inRow += row[part.Left + FrameSample.Middle(x, Side, part.Width)] == 0 ? 0 : 1;
                sums[(y + 1) * Stride + x + 1] = (short)(sums[y * Stride + x + 1] + inRow);
            }
        }
    }

    /// <summary>The share of a box that the mask fills, and the share of the mask that the box holds.</summary>
    public (float Filled, float Held) Overlap(Vector2 from, Vector2 to)
    {
        static int Line(float share) => (int)MathF.Round(Math.Clamp(share, 0, 1) * Side);
        Box box = new(Line(from.X), Line(from.Y), Line(to.X), Line(to.Y));
        float inside = sums[box.Bottom * Stride + box.Right] - sums[box.Bottom * Stride + box.Left]
            - sums[box.Top * Stride + box.Right] + sums[box.Top * Stride + box.Left];
        return (inside / Math.Max(1, box.Area), inside / Math.Max(1, (int)sums[^1]));
    }
}
