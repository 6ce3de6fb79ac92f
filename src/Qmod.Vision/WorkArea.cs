namespace Qmod.Vision;

/// <summary>The cells that are worth working on: one box, of whole vectors, in each of the workers' bands of rows.</summary>
public sealed class WorkArea
{
    /// <summary>A patch or a filter at a cell reaches this many cells.</summary>
    private const int Margin = 2;

    private readonly Box[] bands;
    private readonly Box whole;

    public WorkArea(int columns, int rows)
    {
        (bands, whole) = (new Box[(rows + Workers.BandRows - 1) / Workers.BandRows], new Box(0, 0, columns, rows));
        SetWhole();
    }

    public ReadOnlySpan<Box> Bands => bands;

    public bool IsWhole { get; private set; }

    public void SetWhole()
    {
        for (int index = 0; index < bands.Length; index++)
            bands[index] = Band(index);
        IsWhole = true;
    }

    /// <summary>Takes in every cell whose value is above zero, with a margin. The slack must not be above it.</summary>
    public void Enclose(Plane<float> values)
    {
        for (int index = 0; index < bands.Length; index++)
        {
            Box near = Band(index).Grow(Margin).Intersect(whole), found = Grid.BoundsAbove(values.Window(near), 0);
            bands[index] = found.IsEmpty ? default : Aligned(found.Grow(Margin).Shift(0, near.Top), Band(index));
        }

        IsWhole = false;
    }

    /// <summary>The least part of some whole rows that holds the area. It may be empty.</summary>
    /// <param name="halvings">How often the grid of <paramref name="rows"/> has been halved.</param>
    public Box Within(Box rows, int halvings)
    {
        Box needed = default;
        foreach (Box band in bands)
        {
            Box coarse = new(
                band.Left >> halvings, band.Top >> halvings, (band.Right - 1 >> halvings) + 1, (band.Bottom - 1 >> halvings) + 1);
            needed = needed.Union(coarse.Intersect(rows));
        }

        return needed.IsEmpty ? default : Aligned(needed, rows);
    }

    private static Box Aligned(Box cells, Box limit) =>
        (cells with { Left = cells.Left & -4, Right = cells.Right + 3 & -4 }).Intersect(limit);

    private Box Band(int index) =>
        whole with { Top = index * Workers.BandRows, Bottom = Math.Min(whole.Bottom, (index + 1) * Workers.BandRows) };
}
