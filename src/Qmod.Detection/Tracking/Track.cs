using System.Numerics;

namespace Qmod.Detection;

/// <summary>An object that has raised an alarm and is being followed.</summary>
internal sealed class Track(PlanePool pool, int columns, int rows, ZoneMap zones)
{
    /// <summary>Motion this many cells from a followed object is taken as part of it.</summary>
    private const int Reach = 2;

    /// <summary>The <see cref="AppearanceDistance.Between"/> their colours up to which two regions may be one object.</summary>
    private const float SameColour = 0.2f;

    /// <summary>An object that is out of sight for longer than this comes back as a newcomer.</summary>
    private static readonly TimeSpan LongestOcclusion = TimeSpan.FromSeconds(2);

    private Trajectory last;
    private Vector3 lastColour;
    private TimeSpan presentAt;
    private bool wasLeaving;

    public Region Region { get; } = new(pool, columns, rows);

    public MovingObject Subject { get; set; }

    /// <summary>Its clusters in the newest frame, joined. Empty if it has none.</summary>
    public Cluster Cluster { get; set; }

    public ZoneFollower Zones { get; } = new(zones);

    /// <summary>Its velocity when it last moved. Zero unless it had kept to one way for a cell, which jitter does not.</summary>
    public Vector2 Heading => last.Progress >= Cells.Side ? last.Velocity : default;

    public long FirstFrame { get; set; }

    public TimeSpan StartedAt { get; set; }

    public TimeSpan MovedAt { get; private set; }

    public void Moved(in Candidate main, TimeSpan time)
    {
        (last, lastColour, MovedAt, presentAt) = (main.Way, main.Body.Colour, time, time);
        Subject = Subject with { PeakLogLambda = Math.Max(Subject.PeakLogLambda, main.Test.LogLambda) };
        Box cells = main.Cluster.Cells;
        Vector2 heading = last.Velocity / (last.Velocity.Length() + 1);
        wasLeaving = (cells.Left <= 1 && heading.X < -0.5f) || (cells.Right >= columns - 1 && heading.X > 0.5f)
            || (cells.Top <= 1 && heading.Y < -0.5f) || (cells.Bottom >= rows - 1 && heading.Y > 0.5f);
    }

    /// <param name="colour">What its region shows now. While that is its own colour, it stands there.</param>
    public void Rested(Vector3 colour, TimeSpan time)
    {
        if (!wasLeaving && AppearanceDistance.Between(colour, lastColour) < SameColour / 4)
            presentAt = time;
    }

    public bool Touches(Box cells) => !Region.Bounds.IsEmpty && !Region.Bounds.Grow(Reach).Intersect(cells).IsEmpty;

    /// <summary>Whether a region is this object, setting off after a pause or coming out from behind something.</summary>
    public bool IsResumedBy(in Candidate candidate, TimeSpan time)
    {
        if (wasLeaving || time - presentAt > LongestOcclusion || Region.Bounds.IsEmpty
            || AppearanceDistance.Between(candidate.Body.Colour, lastColour) > SameColour)
        {
            return false;
        }

        // It seems to slow down as it goes out of sight, and its front comes out first.
        Vector2 velocity = last.MeanVelocity.LengthSquared() > last.Velocity.LengthSquared() ? last.MeanVelocity : last.Velocity;
        float breadth = MathF.Sqrt(Region.Area), passing = Cells.Side * breadth / (velocity.Length() + 1);
        Vector2 way = velocity / Cells.Side * ((float)(time - presentAt).TotalSeconds + passing);
        Box passed = Region.Bounds.Union(Region.Bounds.Shift((int)way.X, (int)way.Y));
        return !passed.Grow(Reach + (int)breadth / 2).Intersect(candidate.Cluster.Cells).IsEmpty;
    }
}
