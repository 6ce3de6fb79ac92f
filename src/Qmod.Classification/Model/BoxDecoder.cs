using System.Numerics;

namespace Qmod.Classification;

/// <summary>One anchor's box with one label's score.</summary>
/// <param name="From">The upper left corner, in shares of the network's input. It may lie outside.</param>
internal readonly record struct ScoredBox(ObjectClass Class, float Score, Vector2 From, Vector2 To);

/// <summary>Turns the heads' maps into boxes, as in Liu et al., "SSD: Single Shot MultiBox Detector" (2016).</summary>
internal sealed class BoxDecoder
{
    /// <summary>A score of 0.12. Nearly all anchors stay under it, and are not decoded.</summary>
    private const float LeastLogit = -2;

    // As the model was trained: anchors' sides are shares of this many pixels, and offsets are scaled by these.
    private const float TrainedSide = 300, FirstScale = 0.2f, ScaleStep = 0.15f;
    private const float CentreScale = 10, SizeScale = 5;

    private readonly (Head Maps, Vector2[] Anchors)[] heads;
    private readonly ScoredBox[] boxes;

    public BoxDecoder(Network network)
    {
        heads = [.. network.Heads.Select((head, level) => (head, AnchorSizes(level, TrainedSide / network.Input.Side)))];
        int anchors = heads.Sum(head => head.Maps.Logits.Side * head.Maps.Logits.Side * head.Anchors.Length);
        boxes = GC.AllocateUninitializedArray<ScoredBox>(anchors * Labels.Kept.Length);
    }

    /// <returns>Valid until the next call.</returns>
    public ReadOnlySpan<ScoredBox> Decode()
    {
        int count = 0, labels = Labels.Kept.Length;
        float one = FixedPoint.Linear.One;
        foreach ((Head maps, Vector2[] anchors) in heads)
        {
            int side = maps.Logits.Side;
            for (int cell = 0; cell < side * side; cell++)
            {
                (int y, int x) = Math.DivRem(cell, side);
                ReadOnlySpan<short> logits = maps.Logits[x, y];
                for (int index = 0; index < anchors.Length * labels; index++)
                {
                    if (logits[index] < LeastLogit * one)
                        continue;
                    (int anchor, int label) = Math.DivRem(index, labels);
                    ReadOnlySpan<short> offsets = maps.Offsets[x, y].Slice(4 * anchor, 4);
                    Vector2 shift = new Vector2(offsets[1], offsets[0]) / (one * CentreScale);
                    Vector2 growth = new(Exp(offsets[3] / (one * SizeScale)), Exp(offsets[2] / (one * SizeScale)));
                    Vector2 centre = new Vector2(x + 0.5f, y + 0.5f) / side + shift * anchors[anchor];
                    Vector2 half = growth * anchors[anchor] / 2;
                    float score = 1 / (1 + Exp(-logits[index] / one));
                    boxes[count++] = new ScoredBox(Labels.Kept[label].Class, score, centre - half, centre + half);
                }
            }
        }

        return boxes.AsSpan(0, count);
    }

    private static Vector2[] AnchorSizes(int level, float zoom)
    {
        Vector2 Shape(float scale, float aspect) => new Vector2(aspect, 1) * (zoom * scale / MathF.Sqrt(aspect));
        float scale = FirstScale + level * ScaleStep;
        return level == 0
            ? [Shape(scale / 2, 1), Shape(scale, 2), Shape(scale, 0.5f)]
            :
            [
                Shape(scale, 1), Shape(scale, 2), Shape(scale, 0.5f), Shape(scale, 3), Shape(scale, 1 / 3f),
                Shape(MathF.Sqrt(scale * (scale + ScaleStep)), 1),
            ];
    }

    /// <summary>As (1 + x/n)ⁿ with n = 2²⁴, since the C library's exponential may differ between processors.</summary>
    private static float Exp(float value)
    {
        const int Squarings = 24;
        double power = 1 + (double)value / (1 << Squarings);
        for (int step = 0; step < Squarings; step++)
            power *= power;
        return (float)power;
    }
}
