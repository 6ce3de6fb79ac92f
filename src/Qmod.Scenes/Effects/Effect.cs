namespace Qmod.Scenes;

/// <summary>Something in a scene that is not a moving object. Effects combine freely, in any order.</summary>
public abstract record Effect
{
    private protected Effect()
    {
    }

    internal virtual Layer Layer => Layer.Scenery;

    /// <summary>Which tick of the camera's clock is delivered as this frame.</summary>
    internal virtual long TickDelivered(long frame) => frame;

    /// <summary>Which tick's picture is delivered at this tick.</summary>
    internal virtual long TickShown(long tick, double frameRate) => tick;

    internal virtual Camera Move(Camera camera, double time, Dice dice) => camera;

    /// <summary>Does all of the effect's allocation.</summary>
    internal virtual Painter? CreatePainter(Stage stage) => null;
}

/// <summary>The order of painting, which follows the light from the landscape to the file.</summary>
internal enum Layer
{
    Backdrop,
    Scenery,
    Objects,
    Foreground,
    Light,
    Air,
    Lens,
    Sensor,
    Overlay,
}

internal delegate void Painter(Canvas canvas, Moment moment);

internal readonly record struct Moment(long Tick, double Time, Camera Camera);

internal sealed record Stage(Scene Scene, Dice Dice, Func<double, Camera> CameraAt);
