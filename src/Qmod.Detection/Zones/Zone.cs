using System.Numerics;

namespace Qmod.Detection;

/// <summary>What of an object must be in a zone.</summary>
public enum ZonePart
{
    Any,

    /// <summary>The middle of its lower edge, where it stands on the ground.</summary>
    Feet,
}

/// <summary>A way across the picture, in steps of 45° clockwise.</summary>
public enum ZoneDirection
{
    Right,
    DownRight,
    Down,
    DownLeft,
    Left,
    UpLeft,
    Up,
    UpRight,
}

/// <summary>A named area. An object inside it counts from when it meets all of the conditions, until it leaves.</summary>
public sealed record Zone(string Name, Polygon Outline)
{
    /// <summary>An outline that flickers across a zone's edge has not left it and come back.</summary>
    public static readonly TimeSpan LeastAbsence = TimeSpan.FromSeconds(1);

    /// <summary>The cosine of 60°. Wider would let the wobble of a walk at right angles count.</summary>
    private const float LeastAlignment = 0.5f;

    /// <summary>Those under which events were saved before it was renamed.</summary>
    public IReadOnlyList<string> FormerNames { get; init; } = [];

    public ZonePart Part { get; init; }

    /// <summary>How long an object must have been inside.</summary>
    public TimeSpan MinimumStay { get; init; }

    /// <summary>The least <see cref="MovingObject.Area"/>.</summary>
    public double MinimumSize { get; init; }

    /// <summary>Null for any.</summary>
    public ZoneDirection? Direction { get; init; }

    /// <param name="stay">How long it has been inside.</param>
    /// <param name="heading">Of any length; zero if the object is going nowhere.</param>
    internal bool Accepts(in MovingObject subject, TimeSpan stay, Vector2 heading)
    {
        // An object that has left the picture keeps its last place, so only one that is seen to move can complete a stay.
        bool hasStayed = MinimumStay == TimeSpan.Zero || (subject.IsMoving && stay >= MinimumStay);
        return hasStayed && subject.Area >= MinimumSize && (Direction is not { } wanted || IsAlong(heading, wanted));
    }

    private static bool IsAlong(Vector2 heading, ZoneDirection direction)
    {
        ReadOnlySpan<int> cosineSigns = [1, 1, 0, -1, -1, -1, 0, 1];
        Vector2 way = new(cosineSigns[(int)direction], cosineSigns[(int)direction + 6 & 7]);
        return Vector2.Dot(heading, way) > LeastAlignment * heading.Length() * way.Length();
    }
}
