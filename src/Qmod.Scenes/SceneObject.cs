using System.Numerics;

namespace Qmod.Scenes;

public enum ObjectShape
{
    /// <summary>Rigid and rounded.</summary>
    Blob,

    /// <summary>Rigid and wide.</summary>
    Vehicle,

    /// <summary>Upright, with legs that swing.</summary>
    Walker,
}

/// <summary>Something that should raise an alarm. It travels in a straight line across the landscape.</summary>
public sealed record SceneObject
{
    /// <summary>When it starts to move. At zero it moves from frame 0.</summary>
    public double Start { get; init; } = 2;

    /// <summary>When it stops. It stays where it is, and stays in the true mask.</summary>
    public double Stop { get; init; } = double.PositiveInfinity;

    /// <summary>When it sets off again after <see cref="Stop"/>.</summary>
    public double Resume { get; init; } = double.PositiveInfinity;

    /// <summary>It does the same again after this many seconds, and so on for ever.</summary>
    public double Every { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Whether it comes in over the edge behind <see cref="Position"/>. Otherwise it is parked there until it starts.
    /// </summary>
    public bool Enters { get; init; }

    /// <summary>Its centre when it starts, as shares of the frame's width and height.</summary>
    public Vector2 Position { get; init; } = new(0.3f, 0.62f);

    /// <summary>Points a second, rightwards and downwards, against the landscape.</summary>
    public Vector2 Velocity { get; init; } = new(60, 0);

    /// <summary>Its area as a share of the frame.</summary>
    public float Size { get; init; } = 0.03f;

    public ObjectShape Shape { get; init; }

    public bool Textured { get; init; } = true;

    /// <summary>Whether it casts a shadow, which is not part of its true mask.</summary>
    public bool Shadow { get; init; }
}
