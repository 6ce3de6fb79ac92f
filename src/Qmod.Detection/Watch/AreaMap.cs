using System.Numerics;

namespace Qmod.Detection;

/// <summary>The user's zones and ignore areas, per cell.</summary>
internal sealed class AreaMap(PlanePool pool, int columns, int rows)
{
    private readonly Plane<uint> zones = pool.Take<uint>(columns, rows);

    /// <summary>Zero where motion is ignored, else one.</summary>
    public Plane<float> Watched { get; } = pool.TakeGrid(columns, rows);

    public void Draw(DetectorSettings settings)
    {
        zones.Clear();
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                Vector2 centre = new((column + 0.5f) / columns, (row + 0.5f) / rows);
                bool ignored = settings.IgnoreAreas.Any(area => area.Contains(centre)) || Covers(settings.IgnoreMask, centre);
                Watched[column, row] = ignored ? 0 : 1;
                for (int zone = 0; zone < settings.Zones.Count; zone++)
                    zones[column, row] |= settings.Zones[zone].Outline.Contains(centre) ? 1u << zone : 0;
            }
        }
    }

    /// <summary>A bit for each zone that holds the centre of a cell that is mostly object.</summary>
    public uint ZonesOf(Plane<float> share, Box cells)
    {
        uint found = 0;
        for (int row = cells.Top; row < cells.Bottom; row++)
        {
            for (int column = cells.Left; column < cells.Right; column++)
                found |= share[column, row] > 0.5f ? zones[column, row] : 0;
        }

        return found;
    }

    private static bool Covers(IgnoreMask? mask, Vector2 point) =>
        mask is not null && mask.Pixels.Span[(int)(point.Y * mask.Height) * mask.Width + (int)(point.X * mask.Width)] != 0;
}
