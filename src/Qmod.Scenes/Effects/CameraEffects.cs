using System.Numerics;

namespace Qmod.Scenes;

/// <summary>The camera turns steadily. The landscape repeats, so it can go on for ever.</summary>
/// <param name="Speed">Points a second, rightwards.</param>
public sealed record Pan(float Speed = 30) : Effect
{
    internal override Camera Move(Camera camera, double time, Dice dice) => camera with { X = camera.X + Speed * time };
}

/// <summary>The lens zooms in to <paramref name="Factor"/> and out again, once each <paramref name="Period"/>.</summary>
internal sealed record Zoom(float Factor = 1.5f, double Period = 8) : Effect
{
    internal override Camera Move(Camera camera, double time, Dice dice) =>
        camera with { Zoom = camera.Zoom * MathF.Pow(Factor, Curves.ThereAndBack(time / Period)) };
}

/// <summary>The mount trembles by about <paramref name="Amplitude"/> points, and rolls a little.</summary>
public sealed record Shake(float Amplitude = 2) : Effect
{
    internal override Camera Move(Camera camera, double time, Dice dice) => camera with
    {
        X = camera.X + Amplitude * Curves.Wobble(time * 2.5, dice.Fork(0)),
        Y = camera.Y + Amplitude * Curves.Wobble(time * 3, dice.Fork(1)),
        Roll = camera.Roll + Amplitude * 0.002f * Curves.Wobble(time * 2, dice.Fork(2)),
    };
}

/// <summary>The camera is hit: it rings for half a second and ends up about <paramref name="Distance"/> points away.</summary>
internal sealed record Knock(double At = 2, float Distance = 16) : Effect
{
    internal override Camera Move(Camera camera, double time, Dice dice)
    {
        double age = time - At;
        if (age <= 0)
            return camera;
        float share = (float)(1 - Math.Exp(-7 * age) * Math.Cos(35 * age));
        Vector2 shift = Distance * share * dice.Direction();
        return camera with { X = camera.X + shift.X, Y = camera.Y + shift.Y, Roll = camera.Roll + 0.02f * share };
    }
}

/// <summary>The picture changes to another landscape from one frame to the next.</summary>
internal sealed record Cut(double At = 2) : Effect
{
    internal override Layer Layer => Layer.Backdrop;

    internal override Painter CreatePainter(Stage stage)
    {
        Painter other = new Backdrop().CreatePainter(stage);
        return (canvas, moment) =>
        {
            if (moment.Time >= At)
                other(canvas, moment);
        };
    }
}

/// <summary>The lens goes out of focus and comes back.</summary>
internal sealed record Refocus(double At = 2, double Length = 1, float Blur = 3) : Effect
{
    internal override Layer Layer => Layer.Lens;

    internal override Painter CreatePainter(Stage stage) => (canvas, moment) =>
    {
        if (moment.Time > At && moment.Time < At + Length)
            canvas.Blur(Blur * stage.Scene.PixelsPerPoint * Curves.ThereAndBack((moment.Time - At) / Length));
    };
}

/// <summary>Something dark is held over the lens.</summary>
internal sealed record Covered(double At = 2, double Length = double.PositiveInfinity) : Effect
{
    private const double FadeSeconds = 0.1;

    internal override Layer Layer => Layer.Lens;

    internal override Painter CreatePainter(Stage stage) => (canvas, moment) =>
    {
        float cover = Curves.Step((moment.Time - At) / FadeSeconds) - Curves.Step((moment.Time - At - Length) / FadeSeconds);
        if (cover <= 0)
            return;
        foreach (ref Vector4 pixel in canvas.Pixels)
            pixel = Vector4.Lerp(pixel, new Vector4(24, 20, 18, 0), cover);
        if (cover > 0.9f)
            canvas.Labels.Clear();
    };
}
