using System.Numerics;

namespace Qmod.Detection;

/// <summary>Corners as shares of the frame's width and height, from its top left, so that they fit any frame size.</summary>
public sealed record Polygon(IReadOnlyList<Vector2> Corners)
{
    /// <summary>The even-odd rule.</summary>
    public bool Contains(Vector2 point)
    {
        bool inside = false;
        for (int i = 0; i < Corners.Count; i++)
        {
            Vector2 from = Corners[i], to = Corners[(i + 1) % Corners.Count];
            if (from.Y > point.Y != to.Y > point.Y && point.X < from.X + (point.Y - from.Y) / (to.Y - from.Y) * (to.X - from.X))
                inside = !inside;
        }

        return inside;
    }
}

/// <summary>A picture of any size, stretched over the frame, whose non-zero pixels are ignored. Rows are not padded.</summary>
public sealed record IgnoreMask(int Width, int Height, ReadOnlyMemory<byte> Pixels);
