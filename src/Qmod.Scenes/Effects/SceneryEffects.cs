using System.Numerics;

namespace Qmod.Scenes;

/// <summary>
/// Trees whose boughs sway by about <paramref name="Sway"/> points, partly together and partly each on its own.
/// </summary>
public sealed record Foliage(float Sway = 3, int Trees = 2) : Effect
{
    private const int BoughsPerTree = 14;

    internal override Painter CreatePainter(Stage stage)
    {
        Texture[] boughs = [.. Enumerable.Range(0, 4).Select(i => Plants.Bough(stage.Scene, stage.Dice.Fork(-1 - i)))];
        Texture trunk = Plants.Trunk(stage.Scene, stage.Dice, width: 8, height: 90);
        return (canvas, moment) =>
        {
            for (int tree = 0; tree < Trees; tree++)
            {
                Dice dice = stage.Dice.Fork(tree);
                float x = Scene.PointsAcross * ((tree + dice.Between(0.2f, 0.8f)) / Trees - 0.5f), y = dice.Between(-50, -25);
                double nearestX = moment.Camera.Nearest(x, Landscape.Period);
                canvas.Draw(trunk, moment.Camera.Place(nearestX, y + 45, trunk));
                float gust = Curves.Wobble(moment.Time * 0.5, dice.Fork(0));
                for (int i = 0; i < BoughsPerTree; i++)
                {
                    Vector2 offset = dice.Direction() * new Vector2(36, 30) * MathF.Sqrt(dice.Between(0, 1));
                    float own = Curves.Wobble(moment.Time * 1.1, dice.Fork(1));
                    float bob = Curves.Wobble(moment.Time * 1.3, dice.Fork(2));
                    offset += Sway * new Vector2(0.8f * gust + 0.6f * own, 0.4f * bob);
                    Texture bough = boughs[i % boughs.Length];
                    float turn = dice.Between(0, MathF.Tau) + 0.03f * Sway * own;
                    canvas.Draw(bough, moment.Camera.Place(nearestX + offset.X, y + offset.Y, bough, turn: turn));
                }
            }
        };
    }
}

/// <summary>Ripples that drift and keep changing shape, below <paramref name="Shore"/> (a share of the frame's height).</summary>
internal sealed record Water(float Shore = 0.55f, float Drift = 14) : Effect
{
    private const double RippleSeconds = 0.7;
    private const int Sheets = 3;

    internal override Painter CreatePainter(Stage stage)
    {
        const int Side = 512;
        NoiseField waves = new(stage.Dice, Side, 4 * Side, largestFeature: 64, smallestFeature: 16, roughness: 0.8f);
        Texture ripples = new(Side, Side, Texture.BlurFor(stage.Scene), (x, y) =>
            new Vector4(new Vector3(74, 108, 128) + new Vector3(62, 58, 54) * waves[x, 4 * y], 1));
        return (canvas, moment) =>
        {
            Vector2 shore = moment.Camera.ToPixels(moment.Camera.X, (Shore - 0.5f) * stage.Scene.PointsDown);
            float total = 0;
            for (int sheet = 0; sheet < Sheets; sheet++)
            {
                // Each sheet fades in and out, and jumps to a new place while it cannot be seen.
                double life = moment.Time / RippleSeconds + (double)sheet / Sheets;
                Dice dice = stage.Dice.Fork((long)life * Sheets + sheet);
                Vector2 at = new Vector2(dice.Between(0, Side), dice.Between(0, Side))
                    + (float)(life % 1 * RippleSeconds) * Drift
                    * new Vector2(dice.Between(0.2f, 1.8f), dice.Between(-0.3f, 0.6f));
                float weight = Curves.ThereAndBack(life) + 1e-4f;
                total += weight;
                canvas.Tile(ripples, moment.Camera.PlaceTiles(at.X, at.Y, ripples), weight / total, top: (int)shore.Y);
            }
        };
    }
}

/// <summary>The camera travels, so nearby bushes and trunks slide over the landscape, and hide objects.</summary>
/// <param name="Speed">Points a second that the landscape passes at. The nearest layer is three times as fast.</param>
/// <param name="Advance">How much the landscape grows as the camera also walks forwards and back.</param>
internal sealed record Parallax(float Speed = 15, float Advance = 0) : Effect
{
    private const double WalkSeconds = 10;

    internal override Layer Layer => Layer.Foreground;

    internal override Camera Move(Camera camera, double time, Dice dice) =>
        camera with { X = camera.X + Speed * time, Zoom = camera.Zoom * Growth(time, nearness: 1) };

    internal override Painter CreatePainter(Stage stage)
    {
        Texture bush = Plants.Bough(stage.Scene, stage.Dice);
        Texture trunk = Plants.Trunk(stage.Scene, stage.Dice, width: 15, height: 1.3f * stage.Scene.PointsDown);
        float ground = stage.Scene.PointsDown / 2;
        return (canvas, moment) =>
        {
            DrawRow(canvas, moment, bush, stage.Dice.Fork(0), nearness: 1.7f, count: 14, y: ground * 0.72f, size: 1.2f);
            DrawRow(canvas, moment, bush, stage.Dice.Fork(1), nearness: 2.3f, count: 7, y: ground * 0.95f, size: 2);
            DrawRow(canvas, moment, trunk, stage.Dice.Fork(2), nearness: 3, count: 3, y: 0, size: 1);
        };
    }

    private float Growth(double time, float nearness) => 1 / (1 - nearness * Advance * Curves.ThereAndBack(time / WalkSeconds));

    private void DrawRow(Canvas canvas, Moment moment, Texture plant, Dice dice, float nearness, int count, float y, float size)
    {
        Camera camera = moment.Camera with
        {
            X = moment.Camera.X + (nearness - 1) * Speed * moment.Time,
            Zoom = moment.Camera.Zoom * Growth(moment.Time, nearness) / Growth(moment.Time, 1),
        };
        for (int i = 0; i < count; i++)
        {
            double x = camera.Nearest((i + dice.Between(0, 0.7f)) * Landscape.Period / count, Landscape.Period);
            canvas.Draw(plant, camera.Place(x, y + dice.Between(-6, 6), plant, size / Texture.TexelsPerPoint), label: 0);
        }
    }
}
