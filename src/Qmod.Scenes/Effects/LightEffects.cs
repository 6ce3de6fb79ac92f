using System.Numerics;

namespace Qmod.Scenes;

/// <summary>A warm lamp comes on and lights part of the scene by up to <paramref name="Gain"/> times.</summary>
internal sealed record Lamp(double At = 2, double Length = double.PositiveInfinity, float Gain = 1.8f) : Effect
{
    internal override Layer Layer => Layer.Light;

    internal override Painter CreatePainter(Stage stage)
    {
        Dice dice = stage.Dice;
        Vector2 centre = new(dice.Between(0.25f, 0.75f), dice.Between(0.4f, 0.7f));
        return (canvas, moment) =>
        {
            if (moment.Time >= At && moment.Time < At + Length)
                canvas.Spotlight(centre, radius: 0.35f, Vector4.One, (Gain - 1) * new Vector4(1.15f, 1, 0.7f, 0));
        };
    }
}

/// <summary>The exposure overshoots and settles at <paramref name="Gain"/> times what it was.</summary>
internal sealed record AutoExposure(double At = 2, float Gain = 1.5f) : Effect
{
    internal override Layer Layer => Layer.Lens;

    internal override Painter CreatePainter(Stage stage) => (canvas, moment) =>
    {
        double age = moment.Time - At;
        if (age > 0)
            Canvas.Multiply(canvas.Pixels, MathF.Pow(Gain, (float)(1 - Math.Exp(-3 * age) * Math.Cos(6 * age))));
    };
}

/// <summary>The whole scene is dim. Raise <see cref="Scene.Noise"/> with it.</summary>
internal sealed record Darkness(float Gain = 0.3f) : Effect
{
    internal override Layer Layer => Layer.Light;

    internal override Painter CreatePainter(Stage stage) => (canvas, _) => Canvas.Multiply(canvas.Pixels, Gain);
}

/// <summary>The camera changes to infrared: no colour, bright leaves, a dark sky and a pool of light in the middle.</summary>
internal sealed record InfraredSwitch(double At = 2) : Effect
{
    internal override Layer Layer => Layer.Lens;

    internal override Painter CreatePainter(Stage stage) => (canvas, moment) =>
    {
        if (moment.Time < At)
            return;
        foreach (ref Vector4 pixel in canvas.Pixels)
            pixel = new Vector4(Vector4.Dot(pixel, new Vector4(0.35f, 1.05f, -0.5f, 0)));
        canvas.Spotlight(new Vector2(0.5f, 0.55f), radius: 0.45f, new Vector4(0.55f), new Vector4(0.75f));
    };
}

/// <summary>
/// Soft shadows drift across at <paramref name="Speed"/> points a second and take <paramref name="Depth"/> of the light.
/// </summary>
internal sealed record CloudShadow(float Speed = 70, float Depth = 0.45f) : Effect
{
    internal override Layer Layer => Layer.Light;

    internal override Painter CreatePainter(Stage stage)
    {
        const float PointsPerTexel = 6;
        NoiseField clouds = new(stage.Dice, 128, 128, largestFeature: 32, smallestFeature: 8);
        Texture shadow = new(128, 128, blur: 1, (x, y) => new Vector4(0, 0, 8, Curves.Step(0.5 + clouds[x, y])));
        return (canvas, moment) => canvas.Tile(
            shadow, moment.Camera.PlaceTiles(Speed * moment.Time, 0.2 * Speed * moment.Time, shadow, PointsPerTexel), Depth);
    }
}

/// <summary>Mains lighting beats against a rolling shutter: bands of brightness crawl up the picture.</summary>
internal sealed record Flicker(float Depth = 0.12f, double Hertz = 7) : Effect
{
    internal override Layer Layer => Layer.Light;

    internal override Painter CreatePainter(Stage stage) => (canvas, moment) =>
    {
        for (int y = 0; y < canvas.Height; y++)
        {
            Canvas.Multiply(
                canvas.Row(y), 1 + Depth * (float)Math.Sin(Math.Tau * (Hertz * moment.Time + 2.0 * y / canvas.Height)));
        }
    };
}
