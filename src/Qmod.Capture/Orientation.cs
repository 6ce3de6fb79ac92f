namespace Qmod.Capture;

/// <summary>How a picture is mirrored, after it has been rotated.</summary>
public enum Flip
{
    None,

    /// <summary>Left and right change places.</summary>
    Horizontal,
    Vertical,
    Both,
}

/// <summary>What sets a camera's picture upright.</summary>
/// <param name="QuarterTurns">Clockwise.</param>
public readonly record struct Orientation(int QuarterTurns, Flip Flip);
