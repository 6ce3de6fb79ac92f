using System.Numerics;

namespace Qmod.Detection;

/// <summary>For each cell, a bit for each zone that covers any of it. A zone thinner than a cell thus has no gaps.</summary>
internal sealed class ZoneMap(PlanePool pool, int columns, int rows)
{
    /// <summary>In cells. An outline that runs along a cell's side, give or take rounding, does not cover the cell.</summary>
    private const float Graze = 1e-3f;

    private readonly Plane<uint> cells = pool.Take<uint>(columns, rows);
    private readonly Box whole = new(0, 0, columns, rows);
    private uint byFeet;

    public IReadOnlyList<Zone> Zones { get; private set; } = [];

    public void Draw(IReadOnlyList<Zone> zones)
    {
        (Zones, byFeet) = (zones, 0);
        cells.Clear();
        Vector2 size = new(columns, rows);
        foreach ((int index, Zone zone) in zones.Index())
        {
            uint bit = 1u << index;
            byFeet |= zone.Part == ZonePart.Feet ? bit : 0;
            for (int row = 0; row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                    cells[column, row] |= zone.Outline.Contains(new Vector2(column + 0.5f, row + 0.5f) / size) ? bit : 0;
            }

            IReadOnlyList<Vector2> corners = zone.Outline.Corners;
            for (int corner = 0; corner < corners.Count; corner++)
                DrawSide(corners[corner] * size, corners[(corner + 1) % corners.Count] * size, bit);
        }
    }

    /// <summary>The zones that go by any part, and that a region has touched on its way to where it is.</summary>
    /// <param name="shift">The way that it has come, in cells.</param>
    public uint UnderBody(Region region, Vector2 shift)
    {
        uint found = 0;
        Box bounds = region.Bounds;
        for (int row = bounds.Top; row < bounds.Bottom; row++)
        {
            for (int column = bounds.Left; column < bounds.Right; column++)
                found |= region.Holds(column, row) ? AlongWayTo(new Vector2(column, row), shift) : 0;
        }

        return found & ~byFeet;
    }

    /// <summary>The same for the zones that go by the feet, which are in the cell <paramref name="feet"/>.</summary>
    public uint UnderFeet(Vector2 feet, Vector2 shift) => AlongWayTo(feet, shift) & byFeet;

    /// <summary>A zone's cells join at their sides, so even a diagonal step cannot slip between them.</summary>
    private uint AlongWayTo(Vector2 cell, Vector2 shift)
    {
        int steps = (int)MathF.Ceiling(Math.Max(Math.Abs(shift.X), Math.Abs(shift.Y)));
        Vector2 step = shift / Math.Max(steps, 1), centre = cell + new Vector2(0.5f);
        uint found = 0;
        for (int back = 0; back <= steps; back++)
        {
            Vector2 place = centre - back * step;
            found |= cells[Math.Clamp((int)place.X, 0, columns - 1), Math.Clamp((int)place.Y, 0, rows - 1)];
        }

        return found;
    }

    /// <summary>Marks each cell that a side passes through, a row at a time.</summary>
    private void DrawSide(Vector2 from, Vector2 to, uint bit)
    {
        (Vector2 upper, Vector2 lower) = from.Y <= to.Y ? (from, to) : (to, from);
        float XAt(float y) => upper.X + (lower.X - upper.X) * (y - upper.Y) / (lower.Y - upper.Y);
        for (int row = (int)(upper.Y + Graze); row < lower.Y - Graze; row++)
        {
            (float entry, float exit) = (row <= upper.Y ? upper.X : XAt(row), row + 1 >= lower.Y ? lower.X : XAt(row + 1));
            (float left, float right) = (Math.Min(entry, exit), Math.Max(entry, exit));

            // A slanted side through a cell's very corner takes the next cell too, so that its cells join at their sides.
            bool goesOn = row + 1 < lower.Y - Graze && Math.Abs(lower.X - upper.X) > Graze;
            left += goesOn && exit < entry ? -Graze : Graze;
            right += goesOn && exit > entry ? Graze : -Graze;
            Box marked = new Box((int)left, row, (int)MathF.Ceiling(right), row + 1).Intersect(whole);
            for (int column = marked.Left; column < marked.Right && !marked.IsEmpty; column++)
                cells[column, row] |= bit;
        }
    }
}
