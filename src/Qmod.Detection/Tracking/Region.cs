namespace Qmod.Detection;

/// <summary>A region R_n, as each cell's share of it in the whole picture.</summary>
internal sealed class Region(PlanePool pool, int columns, int rows)
{
    public Plane<float> Share { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The cells that are mostly in it.</summary>
    public Box Bounds { get; private set; }

    /// <summary>In cells.</summary>
    public float Area { get; private set; }

    /// <summary>Call it after changing <see cref="Share"/>.</summary>
    public void Measure() => (Bounds, Area) = (Grid.BoundsAbove(Share, 0.4f), Grid.Sum(Share));
}
