namespace Qmod.Vision;

/// <summary>A warp of the whole grid with its look-ups worked out, for one that is applied to many planes.</summary>
public sealed unsafe class GridWarp(PlanePool pool, int columns, int rows)
{
    private readonly Plane<CellSampler> samplers = pool.Take<CellSampler>((columns + 3) / 4 * rows, 1);

    public void Set(MotionField field)
    {
        for (int row = 0; row < rows; row++)
            CellLocator.LocateRow(field.X, field, default, row, Row(row));
    }

    /// <inheritdoc cref="Warping.Values"/>
    public void Apply(Plane<float> source, Plane<float> destination)
    {
        for (int row = 0; row < rows; row++)
            Warping.SampleRow(source, Row(row), destination.Row(row));
    }

    /// <summary>Zeroes the weights of the cells that the warp takes out of the picture.</summary>
    public void DropOutside(Plane<float> weights)
    {
        for (int row = 0; row < rows; row++)
        {
            CellSampler* at = Row(row);
            for (float* weight = weights.Row(row), end = weight + columns; weight < end; weight += 4, at++)
                (Vector128.Load(weight) & at->Inside).Store(weight);
        }
    }

    private CellSampler* Row(int row) => samplers.Origin + (columns + 3) / 4 * row;
}
