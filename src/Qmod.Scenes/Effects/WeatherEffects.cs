using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Faint streaks, in new places in every frame.</summary>
internal sealed record Rain(int Drops = 150) : Effect
{
    internal override Layer Layer => Layer.Air;

    internal override Painter CreatePainter(Stage stage)
    {
        Texture streak = Texture.SoftDisc(new Vector3(225, 230, 238));
        float scale = stage.Scene.PixelsPerPoint;
        return (canvas, moment) =>
        {
            Dice dice = stage.Dice.Fork(moment.Tick);
            for (int i = 0; i < Drops; i++)
            {
                Vector2 size = scale * new Vector2(dice.Between(1.2f, 2.2f), dice.Between(10, 30));
                Vector2 centre = new(dice.Between(0, canvas.Width), dice.Between(0, canvas.Height));
                canvas.Draw(streak, streak.Fit(centre, size, dice.Between(0.1f, 0.2f)), dice.Between(0.2f, 0.55f));
            }
        };
    }
}

/// <summary>Bright smears that dart about close to the lens.</summary>
internal sealed record Insects(int Count = 4) : Effect
{
    private const double ShutterSeconds = 0.015;

    internal override Layer Layer => Layer.Air;

    internal override Painter CreatePainter(Stage stage)
    {
        Texture body = Texture.SoftDisc(new Vector3(250, 248, 235));
        return (canvas, moment) =>
        {
            for (int i = 0; i < Count; i++)
            {
                Dice dice = stage.Dice.Fork(i);
                Vector2 from = Flight(canvas, moment.Time, dice);
                Vector2 smear = Flight(canvas, moment.Time + ShutterSeconds, dice) - from;
                float width = stage.Scene.PixelsPerPoint * dice.Between(4, 9);
                canvas.Draw(
                    body, body.Fit(from, new Vector2(width + smear.Length(), width), MathF.Atan2(smear.Y, smear.X)), 0.85f);
            }
        };
    }

    private static Vector2 Flight(Canvas canvas, double time, Dice dice) =>
        new Vector2(canvas.Width, canvas.Height)
            * (new Vector2(0.5f) + 0.5f * Wander(time * 0.35, dice) + 0.06f * Wander(time * 4, dice.Fork(2)));

    private static Vector2 Wander(double turns, Dice dice) =>
        new(Curves.Wobble(turns, dice.Fork(0)), Curves.Wobble(turns, dice.Fork(1)));
}
