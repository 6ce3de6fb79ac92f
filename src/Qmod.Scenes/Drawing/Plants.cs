using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Textures for trees and bushes.</summary>
internal static class Plants
{
    /// <summary>A ragged clump of leaves, about 36 points across, with gaps in it.</summary>
    public static Texture Bough(Scene scene, Dice dice)
    {
        const int Side = 88;
        NoiseField gaps = new(dice.Fork(0), 128, 128, largestFeature: 8, smallestFeature: 4);
        NoiseField light = new(dice.Fork(1), 128, 128, largestFeature: 8, smallestFeature: 2, roughness: 1);
        Vector3 green = new Vector3(70, 112, 44) + dice.Colour(-14, 14);
        return new Texture(Side, Side, Texture.BlurFor(scene), (x, y) =>
        {
            float radius = Vector2.Distance(new Vector2(x, y), new Vector2(Side / 2)) / (Side / 2);
            return new Vector4(green * (1 + 0.55f * light[x, y]), radius < 0.88f && gaps[x, y] > 1.6f * radius - 1.1f ? 1 : 0);
        });
    }

    public static Texture Trunk(Scene scene, Dice dice, float width, float height)
    {
        const int Margin = 6;
        int across = (int)(width * Texture.TexelsPerPoint), down = (int)(height * Texture.TexelsPerPoint);
        NoiseField bark = new(dice, 128, 256, largestFeature: 16, smallestFeature: 4, roughness: 1);
        return new Texture(across + 2 * Margin, down + 2 * Margin, Texture.BlurFor(scene), (x, y) => new Vector4(
            new Vector3(92, 72, 54) * (1.2f - 0.4f * x / across + 0.35f * bark[2 * x, y]),
            x >= Margin && x < Margin + across && y >= Margin && y < Margin + down ? 1 : 0));
    }
}
