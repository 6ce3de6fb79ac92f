namespace Qmod.Vision;

/// <summary>
/// Edge-preserving optical flow in the role of the paper's Classic-NL: inverse search and a weighted median at each level.
/// </summary>
public sealed class DenseFlow
{
    private readonly InverseSearch[] searches;
    private readonly MotionField[] fields;
    private readonly Workers workers;
    private readonly int finestLevel;

    /// <param name="finestLevel">The pyramid level at which the search stops: 0 for full size.</param>
    public DenseFlow(PlanePool pool, int width, int height, Workers workers, int finestLevel = 0)
    {
        (int Columns, int Rows)[] grids =
            [.. TexturePyramid.Sizes(width, height).Select(size => (Cells.Count(size.Width), Cells.Count(size.Height)))];
        searches = [.. grids.Select((grid, level) => new InverseSearch(pool, grid.Columns, grid.Rows, level))];
        // One more field, always zero, stands above the coarsest level.
        fields = [.. grids.Append(grids[^1]).Select(grid => MotionField.Take(pool, grid.Columns, grid.Rows))];
        this.workers = workers;
        this.finestLevel = Math.Min(finestLevel, grids.Length - 1);
    }

    /// <summary>Where each cell of the finest level lies in the other picture, in that level's pixels.</summary>
    public MotionField Field => fields[finestLevel];

    public Plane<float> Confidence => searches[finestLevel].Confidence;

    public void Forget()
    {
        foreach (MotionField field in fields)
            field.Fill(default);
    }

    /// <summary>The last result is one of the guesses, as motion tends to go on.</summary>
    /// <param name="area">Of the full-size cells. The flow elsewhere is zero.</param>
    public void Estimate(TexturePyramid from, TexturePyramid to, WorkArea area)
    {
        for (int level = searches.Length - 1; level >= finestLevel; level--)
        {
            InverseSearch search = searches[level];
            search.Run(from[level], to[level], fields[level + 1], fields[level], area, workers);
            if (!area.IsWhole)
                fields[level].Fill(default);
            workers.Bands(search.Whole, (search, area, level, field: fields[level]), static (all, band) =>
            {
                (MotionField matches, Plane<float> confidence) = (all.search.Matches, all.search.Confidence);
                if (all.area.Within(band, all.level) is { IsEmpty: false } part)
                    WeightedMedian.Filter(matches.Window(part), confidence.Window(part), all.field.Window(part));
            });
            fields[level].ExtendBorder();
        }
    }
}
