using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Invents a view that repeats sideways: sky, hills, woods, houses, and grass with a road across it.</summary>
internal sealed class Landscape
{
    /// <summary>Points from one repeat to the next.</summary>
    public const float Period = (float)Side / Texture.TexelsPerPoint;

    private const int Side = 1024;
    private const int Houses = 5;
    private const int Plot = Side / Houses;

    private readonly NoiseField broad, fine;
    private readonly House[] houses = new House[Houses];
    private readonly Vector3 grass, road;
    private readonly int horizon, roadTop;

    private Landscape(Scene scene, Dice dice)
    {
        broad = new NoiseField(dice.Fork(0), Side, Side / 4, largestFeature: 128, smallestFeature: 8);
        fine = new NoiseField(dice.Fork(1), Side / 2, Side / 2, largestFeature: 16, smallestFeature: 2, roughness: 0.95f);
        float visible = scene.PointsDown * Texture.TexelsPerPoint;
        horizon = Side / 2 - (int)(visible * dice.Between(0.04f, 0.14f));
        roadTop = Side / 2 + (int)(visible * dice.Between(0.1f, 0.25f));
        grass = new Vector3(84, 112, 54) + dice.Colour(-14, 14);
        road = new Vector3(dice.Between(105, 150)) + dice.Colour(-6, 6);
        foreach (ref House house in houses.AsSpan())
        {
            int width = 30 * (3 + dice.Below(3));
            house = new House(
                8 + dice.Below(Plot - width - 16), width, 36 * (1 + dice.Below(3)),
                new Vector3(172, 150, 130) * dice.Between(0.7f, 1.25f) + dice.Colour(-16, 16),
                new Vector3(110, 70, 60) + dice.Colour(-20, 20));
        }
    }

    public static Texture Create(Scene scene, Dice dice)
    {
        Landscape landscape = new(scene, dice);
        return new Texture(Side, Side, Texture.BlurFor(scene), (x, y) => new Vector4(landscape.ColourAt(x, y), 1));
    }

    private Vector3 ColourAt(int x, int y)
    {
        float grain = fine[x, y];
        int up = horizon - y;
        if (up <= 0)
            return Ground(x, y, grain);
        if (up < 8 + 16 * broad[4 * x, 40] + 5 * grain)
            return new Vector3(48, 76, 40) * (1 + 0.45f * grain);
        if (houses[Math.Min(x / Plot, Houses - 1)].ColourAt(x % Plot, up) is { } house)
            return house * (1 + 0.07f * grain);
        if (up < 70 + 50 * broad[2 * x, 100] + 8 * grain)
            return new Vector3(58, 88, 56) * (1 + 0.32f * grain + 0.25f * broad[3 * x, 3 * y]);
        if (up < 125 + 55 * broad[x, 180])
            return new Vector3(104, 126, 134) * (1 + 0.08f * grain + 0.14f * broad[2 * x, 2 * y]);
        Vector3 blue = Vector3.Lerp(new Vector3(178, 202, 226), new Vector3(104, 150, 212), Math.Min(1, up / 320f));
        return Vector3.Lerp(blue, new Vector3(232 + 4 * grain), Curves.Step(0.2 + broad[x, 3 * y]));
    }

    private Vector3 Ground(int x, int y, float grain)
    {
        float patch = broad[x, 2 * y], across = y - roadTop - 14 * MathF.Sin(x * MathF.Tau / Side);
        if (across + 3 * grain is > 0 and < 70)
            return across is > 33 and < 37 && x % 64 < 30 ? new Vector3(215) : road * (1 + 0.09f * grain + 0.1f * patch);
        if (fine[x + 200, 2 * y + 77] > 1.35f)
            return new Vector3(186, 180, 150) * (1 + 0.2f * grain);
        return Vector3.Lerp(grass, new Vector3(136, 120, 80), Curves.Step(0.2 + patch)) * (1 + 0.26f * grain);
    }

    private readonly record struct House(int Left, int Width, int Height, Vector3 Wall, Vector3 Roof)
    {
        public Vector3? ColourAt(int x, int up)
        {
            x -= Left;
            int eaves = up - Height;
            if (eaves > 0)
                return eaves < 26 && x > eaves - 7 && x < Width + 7 - eaves ? Roof * (eaves % 7 < 2 ? 0.8f : 1) : null;
            if (x < 0 || x >= Width)
                return null;
            if (x % 30 is > 7 and < 23 && up % 36 is > 9 and < 30)
                return x % 30 is > 9 and < 21 && up % 36 is > 11 and < 28 ? new Vector3(44, 56, 70) : new Vector3(220);
            return Wall * (eaves > -5 ? 0.7f : 1);
        }
    }
}
