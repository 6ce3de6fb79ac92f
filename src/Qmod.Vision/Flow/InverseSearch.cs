using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// One pyramid level of dense inverse search (Kroeger et al. 2016). Each cell's patch takes the best of its neighbours' and
/// the coarser level's displacements, looks around if that fits badly, and is then refined by Gauss-Newton steps.
/// </summary>
internal sealed unsafe class InverseSearch(PlanePool pool, int columns, int rows, int reach) : IBandedWork
{
    /// <summary>
    /// Displacements are handed down within bands of this many rows only, so any number of threads gives one result.
    /// </summary>
    private const int BandRows = 8;

    private const int Iterations = 2;
    private const float SettledStep = 0.15f;

    /// <summary>A first step under this many pixels that leaves under this share of the texture needs no rival.</summary>
    private const float EasyStep = 0.35f;
    private const float EasyResidual = 0.25f;

    /// <summary>A squared difference that is as good as none.</summary>
    private const float NoiseFloor = 30;

    /// <summary>
    /// A match is poor when its squared mean distance passes this share of the texture, as a shift of a pixel would make it.
    /// </summary>
    private const float PoorDistance = 0.2f;

    private Plane<byte> reference, target;
    private MotionField coarse, earlier;

    public MotionField Matches { get; } = MotionField.Take(pool, columns, rows);

    /// <summary>From 0 for a flat or unmatched patch to 1 for a textured one that matches exactly.</summary>
    public Plane<float> Confidence { get; } = pool.TakeGrid(columns, rows);

    public int Bands => (rows + BandRows - 1) / BandRows;

    /// <param name="coarser">The next level's flow, in its own pixels, with its border extended.</param>
    /// <param name="previous">This level's flow for the previous pair of pictures.</param>
    public void Prepare(Plane<byte> from, Plane<byte> to, MotionField coarser, MotionField previous) =>
        (reference, target, coarse, earlier) = (from, to, coarser, previous);

    public void Run(int band)
    {
        Unsafe.SkipInit(out Patch patch);
        int first = band * BandRows, end = Math.Min(rows, first + BandRows);
        for (int row = first; row < end; row++)
        {
            // Alternate directions, so that a good match spreads both ways.
            int step = (row & 1) == 0 ? 1 : -1;
            for (int done = 0, column = step > 0 ? 0 : columns - 1; done < columns; done++, column += step)
                Match(ref patch, column, row, done > 0 ? column - step : -1, row > first);
        }
    }

    private void Match(ref Patch patch, int column, int row, int columnBefore, bool hasRowAbove)
    {
        int left = column * Cells.Side - 2, top = row * Cells.Side - 2, parentColumn = column >> 1, parentRow = row >> 1;
        patch.Load(reference.Row(top) + left, reference.Stride);
        PatchSearch search =
            new(target, left, top, patch.Curvature, 2 * coarse.X[parentColumn, parentRow], 2 * coarse.Y[parentColumn, parentRow]);

        // Most patches are background, and one step from the coarser level's displacement settles them.
        float moved = search.Step(patch);
        if (moved > EasyStep * EasyStep || search.Residual > EasyResidual * search.Texture + NoiseFloor)
        {
            search.BeginChoosing(patch);
            int sideColumn = parentColumn + (column & 1) * 2 - 1, sideRow = parentRow + (row & 1) * 2 - 1;
            search.Try(patch, 2 * coarse.X[sideColumn, parentRow], 2 * coarse.Y[sideColumn, parentRow]);
            search.Try(patch, 2 * coarse.X[parentColumn, sideRow], 2 * coarse.Y[parentColumn, sideRow]);
            if (columnBefore >= 0)
                search.Try(patch, Matches.X[columnBefore, row], Matches.Y[columnBefore, row]);
            if (hasRowAbove)
                search.Try(patch, Matches.X[column, row - 1], Matches.Y[column, row - 1]);
            search.Try(patch, earlier.X[column, row], earlier.Y[column, row]);
            if (reach > 0 && search.MeanDistance * search.MeanDistance > PoorDistance * search.Texture + NoiseFloor)
                search.LookAround(patch, reach);

            bool isNew = search.EndChoosing();
            for (int iteration = isNew
                ? 0 : 1; iteration < Iterations && (isNew || moved > SettledStep * SettledStep); iteration++, isNew = false)
            {
                moved = search.Step(patch);
            }
        }

        Matches.X[column, row] = search.X;
        Matches.Y[column, row] = search.Y;
        Confidence[column, row] = search.Texture / (search.Texture + 2 * search.Residual + NoiseFloor);
    }
}
