using System.Numerics;

namespace Qmod.Detection;

/// <summary>What one frame shows of a region.</summary>
/// <param name="Centre">Its centroid, in cells.</param>
/// <param name="Velocity">Its texture's against the background, in pixels a second.</param>
/// <param name="Expansion">Its growth, as a share a second.</param>
/// <param name="Gain">Its <see cref="RegionFeature.RegionGain"/>.</param>
internal readonly record struct Sighting(Vector2 Centre, Vector2 Velocity, float Expansion, float Gain);

/// <summary>A region's way against the background, in sums and means that fade. Lengths are in pixels.</summary>
internal struct Trajectory
{
    /// <summary>Its way is remembered for longer than a branch's swing, and its velocity for less than a stride.</summary>
    private const float MemorySeconds = 2.5f, VelocitySeconds = 0.2f;

    /// <summary>It advances when this share of its path is progress, over at least so many seconds.</summary>
    private const float LeastStraightness = 0.5f, LeastSeconds = 0.4f;

    /// <summary>So it does with this much progress, which no branch makes: a car may be quick, and a walker may wind.</summary>
    private const float LongWay = 60;

    /// <summary>It has stopped when it goes on at under this share of its mean velocity.</summary>
    private const float StallShare = 0.2f;

    /// <summary>Its centroid when it was last seen, in cells. The owner keeps it in step with the camera.</summary>
    public Vector2 Centre;

    private Vector2 travel;
    private Leg leg;

    /// <summary>For how long it has been followed.</summary>
    public float Seconds { get; private set; }

    public float PathLength { get; private set; }

    /// <summary>How far its centroid has come.</summary>
    public Vector2 Displacement { get; private set; }

    /// <summary>The same since it was first seen. This does not fade.</summary>
    public Vector2 Departure { get; private set; }

    public Vector2 Velocity { get; private set; }

    public float Acceleration { get; private set; }

    public float Expansion { get; private set; }

    public float Gain { get; private set; }

    /// <summary>Whether it has just come to a halt. One that turns back has not.</summary>
    public bool HasStopped { get; private set; }

    /// <summary>The one test of whether something is going somewhere.</summary>
    public bool Advances { get; private set; }

    /// <summary>Since it last did, or gained ground a long way from its last turn, as one who paces does.</summary>
    public float IdleSeconds { get; private set; }

    public readonly Vector2 MeanVelocity => travel / (Seconds + 1e-3f);

    /// <summary>
    /// How far both its texture and its centroid have come: a branch's texture turns back, and a stream's centroid stays.
    /// </summary>
    public readonly float Progress => Leg.ProgressOf(travel, Displacement);

    /// <summary>Progress / path length: 0 for what sways or flows, and 1 for what goes straight on.</summary>
    public readonly float Straightness => Progress / (PathLength + Cells.Side);

    /// <param name="elapsed">Since the last sighting, or since the frame before the first.</param>
    public void Add(in Sighting now, float elapsed)
    {
        bool isFirst = Seconds == 0;
        HasStopped = now.Velocity.Length() < StallShare * MeanVelocity.Length();
        Vector2 step = now.Velocity * elapsed, expected = isFirst ? now.Velocity : Velocity;
        float kept = Portable.Fade(elapsed, MemorySeconds);
        Seconds = Seconds * kept + elapsed;
        (travel, PathLength) = (travel * kept + step, PathLength * kept + step.Length());
        Vector2 shift = isFirst ? default : (now.Centre - Centre) * Cells.Side;
        (Displacement, Departure, Centre) = (Displacement * kept + shift, Departure + shift, now.Centre);

        float change = (now.Velocity - expected).Length() / (now.Velocity.Length() + expected.Length() + Floor.PixelsASecond);
        Velocity = Portable.Lerp(now.Velocity, expected, Portable.Fade(elapsed, VelocitySeconds));
        Acceleration = Portable.Lerp(Acceleration, change, elapsed / Seconds);
        Expansion = Portable.Lerp(Expansion, now.Expansion, elapsed / Seconds);
        Gain = Portable.Lerp(Gain, now.Gain, elapsed / Seconds);

        Advances = !HasStopped && ((Seconds >= LeastSeconds && Straightness > LeastStraightness) || Progress > LongWay);
        leg.Add(Velocity, step, shift);
        IdleSeconds = Advances || (leg.GainsGround && leg.Reach > LongWay) ? 0 : IdleSeconds + elapsed;
    }
}
