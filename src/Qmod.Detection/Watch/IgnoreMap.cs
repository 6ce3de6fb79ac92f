using System.Numerics;

namespace Qmod.Detection;

/// <summary>The user's ignore areas and mask, per cell.</summary>
internal sealed class IgnoreMap(PlanePool pool, int columns, int rows)
{
    /// <summary>Zero where motion is ignored, else one.</summary>
    public Plane<float> Watched { get; } = pool.TakeGrid(columns, rows);

    public void Draw(DetectorSettings settings)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                Vector2 centre = new((column + 0.5f) / columns, (row + 0.5f) / rows);
                bool ignored = settings.IgnoreAreas.Any(area => area.Contains(centre)) || Covers(settings.IgnoreMask, centre);
                Watched[column, row] = ignored ? 0 : 1;
            }
        }
    }

    private static bool Covers(IgnoreMask? mask, Vector2 point) =>
        mask is not null && mask.Pixels.Span[(int)(point.Y * mask.Height) * mask.Width + (int)(point.X * mask.Width)] != 0;
}
