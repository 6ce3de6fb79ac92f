namespace Qmod.Vision;

/// <summary>
/// Edge-preserving optical flow in the role of the paper's Classic-NL: inverse search and a weighted median at each level.
/// </summary>
public sealed class DenseFlow
{
    /// <summary>
    /// How many pixels around a poor match are tried: none at full size, this at half size, and one more beyond.
    /// </summary>
    private const int Reach = 2;

    private readonly InverseSearch[] searches;
    private readonly MotionField[] fields;
    private readonly Workers workers;
    private readonly int finestLevel;

    /// <param name="finestLevel">The pyramid level at which the search stops: 0 for full size.</param>
    public DenseFlow(PlanePool pool, int width, int height, Workers workers, int finestLevel = 0)
    {
        (int Columns, int Rows)[] grids =
            [.. TexturePyramid.Sizes(width, height).Select(size => (Cells.Count(size.Width), Cells.Count(size.Height)))];
        searches = [.. grids.Select((grid, level) =>
            new InverseSearch(pool, grid.Columns, grid.Rows, level == 0 ? 0 : level == 1 ? Reach : Reach + 1))];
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
    public void Estimate(TexturePyramid from, TexturePyramid to)
    {
        for (int level = searches.Length - 1; level >= finestLevel; level--)
        {
            InverseSearch search = searches[level];
            search.Run(from[level], to[level], fields[level + 1], fields[level], workers);
            WeightedMedian.Filter(search.Matches, search.Confidence, fields[level], workers);
            fields[level].ExtendBorder();
        }
    }
}
