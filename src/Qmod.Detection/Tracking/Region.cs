namespace Qmod.Detection;

/// <summary>A region R_n, as each cell's share of it in the whole picture.</summary>
internal sealed class Region(PlanePool pool, int columns, int rows)
{
    private const float LeastShare = 0.4f;

    public Plane<float> Share { get; } = pool.TakeGrid(columns, rows);

    /// <summary>The cells that are mostly in it.</summary>
    public Box Bounds { get; private set; }

    /// <summary>In cells.</summary>
    public float Area { get; private set; }

    /// <summary>Whether a cell is one of those that make up <see cref="Bounds"/>.</summary>
    public bool Holds(int column, int row) => Share[column, row] > LeastShare;

    /// <summary>Call it after changing <see cref="Share"/>.</summary>
    public void Measure() => (Bounds, Area) = (Grid.BoundsAbove(Share, LeastShare), Grid.Sum(Share));
}
