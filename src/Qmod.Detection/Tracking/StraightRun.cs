using System.Numerics;

namespace Qmod.Detection;

/// <summary>
/// A region's way since it last stopped or turned. It starts afresh at once, where the fading sums take seconds to forget that
/// two objects met.
/// </summary>
internal struct StraightRun
{
    /// <summary>In pixels a second. The flow of what stands still is under this.</summary>
    private const float SlowestPace = 1.5f;

    /// <summary>The cosine of the widest turn that goes on with a run.</summary>
    private const float LeastAlignment = 0.5f;

    /// <summary>The region must have come this share of its texture's way. That of a stream stays where it is.</summary>
    private const float LeastFollowing = 0.35f;

    /// <summary>
    /// With its jumps counted it must have come this share, less half its breadth. The centre of a stream drifts down with the
    /// texture and jumps back, again and again.
    /// </summary>
    private const float LeastNetFollowing = 0.6f;

    /// <summary>A run ends after this long under this share of its pace. The smoothed velocity is slow to show a stop.</summary>
    private const float LongestStallSeconds = 0.25f, StallShare = 0.15f;

    private Vector2 travel, displacement, netDisplacement;
    private float seconds, stalledSeconds, breadth;

    public readonly bool IsStalled => stalledSeconds > 0;

    /// <summary>The mean, in pixels a second.</summary>
    public readonly Vector2 Velocity => travel / (seconds + 1e-3f);

    /// <summary>
    /// Zero unless the region has gone with its texture, and kept up a pace. A still scene's frames are a second apart, so one
    /// of them would otherwise be a run.
    /// </summary>
    public readonly float Seconds => HasFollowedItsTexture && Velocity.Length() >= SlowestPace / 2 ? seconds : 0;

    private readonly bool HasFollowedItsTexture => Vector2.Dot(displacement, travel) > LeastFollowing * travel.LengthSquared()
        && Vector2.Dot(netDisplacement, travel) + breadth / 2 * travel.Length() > LeastNetFollowing * travel.LengthSquared();

    /// <param name="step">Its texture's, in pixels.</param>
    /// <param name="shift">Its centre's.</param>
    /// <param name="velocity">Its texture's, smoothed.</param>
    /// <param name="regionBreadth">In pixels.</param>
    public void Advance(Vector2 step, Vector2 shift, Vector2 velocity, float regionBreadth, float elapsed)
    {
        float pace = velocity.Length();
        bool stalls = Vector2.Dot(step, Velocity) < StallShare * Velocity.LengthSquared() * elapsed;
        stalledSeconds = stalls ? stalledSeconds + elapsed : 0;
        if (pace < SlowestPace || stalledSeconds > LongestStallSeconds
            || Vector2.Dot(velocity, travel) < LeastAlignment * pace * travel.Length())
        {
            this = default;
        }

        // A centre jumps when its region splits or joins another.
        Vector2 longest = new(2 * step.Length() + 1);
        displacement += Vector2.Clamp(shift, -longest, longest);
        (netDisplacement, travel, breadth, seconds) = (netDisplacement + shift, travel + step, regionBreadth, seconds + elapsed);
    }
}
