namespace Qmod.Detection;

/// <summary>
/// What is derived from a frame's picture. Only the last few frames are compared with each new one, and keep it.
/// </summary>
internal sealed class RecentPlanes(PlanePool pool, int width, int height)
{
    /// <summary>The pyramid level whose pixels are cells.</summary>
    public const int CellLevel = 2;

    public TexturePyramid Pyramid { get; } = new(pool, width, height);

    /// <summary>The coarse texture, at one value a cell like the rest.</summary>
    public Plane<float> Shade { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public Plane<float> Luma { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public Plane<float> Blue { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public Plane<float> Red { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
}
