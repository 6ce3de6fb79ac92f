using System.Numerics;

namespace Qmod.Detection;

/// <summary>A region's way since it last turned back. Lengths are in pixels, and do not fade.</summary>
internal struct Leg
{
    private Vector2 travel, displacement;

    /// <summary>The most progress that it has made on this leg.</summary>
    public float Reach { get; private set; }

    /// <summary>Whether the newest frame added to its reach. A stream's centroid only returns to where it has been.</summary>
    public bool GainsGround { get; private set; }

    /// <summary>How far both the texture and the centroid have come.</summary>
    public static float ProgressOf(Vector2 travel, Vector2 displacement) =>
        Math.Clamp(Vector2.Dot(displacement, travel) / (travel.Length() + 1e-3f), 0, travel.Length());

    /// <param name="velocity">Smoothed, so that a stride is no turn.</param>
    /// <param name="step">Its texture's, in this frame.</param>
    /// <param name="shift">Its centroid's.</param>
    public void Add(Vector2 velocity, Vector2 step, Vector2 shift)
    {
        if (Vector2.Dot(velocity, travel) < 0)
            this = default;
        (travel, displacement) = (travel + step, displacement + shift);
        float progress = ProgressOf(travel, displacement);
        (GainsGround, Reach) = (progress > Reach, Math.Max(progress, Reach));
    }
}
