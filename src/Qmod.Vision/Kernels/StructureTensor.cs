namespace Qmod.Vision;

/// <summary>A symmetric 2 × 2 matrix per cell.</summary>
public readonly record struct StructureTensor(Plane<float> XX, Plane<float> XY, Plane<float> YY)
{
    public static StructureTensor Take(PlanePool pool, int columns, int rows) =>
        new(pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows), pool.TakeGrid(columns, rows));

    public StructureTensor Window(Box cells) => new(XX.Window(cells), XY.Window(cells), YY.Window(cells));
}
