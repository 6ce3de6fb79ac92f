using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Paints one <see cref="SceneObject"/>, and labels its pixels once it has started to move.</summary>
internal sealed record Actor(SceneObject Subject, byte Label) : Effect
{
    internal override Layer Layer => Layer.Objects;

    internal override Painter CreatePainter(Stage stage)
    {
        Figure figure = new(stage.Scene, Subject, stage.Dice);
        Texture shadow = Texture.SoftDisc(Vector3.Zero);
        Camera atStart = stage.CameraAt(Subject.Start);
        Vector2 origin = StartingOffset(stage.Scene, figure.Extent * atStart.Zoom) / atStart.Zoom;
        return (canvas, moment) =>
        {
            bool started = moment.Time > Subject.Start || Subject.Start <= 0;
            if (Subject.Enters && !started)
                return;
            double elapsed = Math.Max(0, moment.Time - Subject.Start) % Subject.Every;
            double resumed = Math.Max(0, Subject.Start + elapsed - Subject.Resume);
            Vector2 travelled = Subject.Velocity * (float)(Math.Min(elapsed, Subject.Stop - Subject.Start) + resumed);
            double x = atStart.X + origin.X + travelled.X, y = atStart.Y + origin.Y + travelled.Y;
            if (Subject.Shadow)
            {
                Vector2 centre = moment.Camera.ToPixels(x + 0.3f * figure.Extent.Y, y + 0.5f * figure.Extent.Y);
                Vector2 size = new(figure.Extent.X + figure.Extent.Y, 0.5f * figure.Extent.Y);
                canvas.Draw(shadow, shadow.Fit(centre, size * moment.Camera.PixelsPerPoint, 0.1f), 0.55f);
            }

            figure.Draw(canvas, moment.Camera, x, y, travelled.Length(), started ? Label : (byte)0);
        };
    }

    /// <summary>
    /// From the middle of the frame, in points. An entering object is moved back along its path until it is just hidden.
    /// </summary>
    private Vector2 StartingOffset(Scene scene, Vector2 extent)
    {
        Vector2 frame = new(Scene.PointsAcross, scene.PointsDown), offset = (Subject.Position - new Vector2(0.5f)) * frame;
        if (!Subject.Enters || Subject.Velocity == Vector2.Zero)
            return offset;
        Vector2 toEdge = (frame + extent) / 2 + offset * Vector2.CopySign(Vector2.One, Subject.Velocity);
        Vector2 seconds = toEdge / Vector2.Abs(Subject.Velocity);
        return offset - Subject.Velocity * Math.Min(seconds.X, seconds.Y);
    }
}
