using System.Numerics;

namespace Qmod.Detection;

/// <summary>An object that has raised an alarm and is being followed.</summary>
internal sealed class Track(PlanePool pool, int width, int height)
{
    /// <summary>
    /// A mover that stays within this share of its own size for this long may be a branch, and is learned as scenery.
    /// </summary>
    private const float LoiterShare = 0.3f;

    private static readonly TimeSpan LoiterTime = TimeSpan.FromSeconds(4);

    private Vector2 wander;
    private TimeSpan arrivedAt;

    public Region Region { get; } = new(pool, width, height);

    public MovingObject Subject { get; set; }

    public TimeSpan StartedAt { get; private set; }

    public TimeSpan MovedAt { get; private set; }

    public bool IsLoitering => MovedAt - arrivedAt > LoiterTime;

    public void Start(MovingObject subject, TimeSpan time) =>
        (Subject, StartedAt, MovedAt, arrivedAt, wander) = (subject, time, time, time, default);

    /// <param name="step">Against the background, in pixels.</param>
    public void Moved(Vector2 step, TimeSpan time)
    {
        MovedAt = time;
        wander += step;
        if (wander.Length() > Cells.Side * (2 + LoiterShare * MathF.Sqrt(Region.Area)))
            (wander, arrivedAt) = (default, time);
    }
}
