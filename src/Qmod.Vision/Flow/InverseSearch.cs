using System.Numerics;
using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// One pyramid level of dense inverse search (Kroeger et al. 2016). Each cell's patch takes the best of its neighbours' and
/// the coarser level's displacements, looks around if that fits badly, and is then refined by Gauss-Newton steps.
/// </summary>
internal sealed unsafe class InverseSearch(PlanePool pool, int columns, int rows, int level)
{
    /// <summary>
    /// Displacements are handed down within bands of this many rows only, so any number of threads gives one result.
    /// </summary>
    private const int BandRows = 8;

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

    /// <summary>How many pixels around a poor match are tried: none at full size, and more where they cost less.</summary>
    private readonly int reach = level switch { 0 => 0, 1 => 2, _ => 3 };

    private Plane<byte> reference;
    private SearchArea target;
    private MotionField coarse, earlier;

    public Box Whole { get; } = new(0, 0, columns, rows);

    public MotionField Matches { get; } = MotionField.Take(pool, columns, rows);

    /// <summary>From 0 for a flat or unmatched patch to 1 for a textured one that matches exactly.</summary>
    public Plane<float> Confidence { get; } = pool.TakeGrid(columns, rows);

    /// <param name="coarser">The next level's flow, in its own pixels, with its border extended.</param>
    /// <param name="previous">This level's flow for the previous pair of pictures.</param>
    public void Run(Plane<byte> from, Plane<byte> to, MotionField coarser, MotionField previous, WorkArea area, Workers workers)
    {
        (reference, target, coarse, earlier) = (from, new SearchArea(to), coarser, previous);
        if (!area.IsWhole)
        {
            Matches.Fill(default);
            Confidence.Clear();
        }

        workers.For((rows + BandRows - 1) / BandRows, (search: this, area),
            static (all, band) => all.search.MatchBand(band * BandRows, all.area));
        Matches.ExtendBorder();
        Confidence.ExtendBorder();
    }

    /// <summary>The displacements of two parents, for their four cells.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Inherited(float* parents)
    {
        Vector128<float> values = Vector128.Load(parents);
        return Lanes.ZipLower(values, values) * 2;
    }

    private void MatchBand(int firstRow, WorkArea area)
    {
        Box cells = area.Within(Whole with { Top = firstRow, Bottom = Math.Min(rows, firstRow + BandRows) }, level);
        if (cells.IsEmpty)
            return;
        Vector128<short>* memory = stackalloc Vector128<short>[PatchRow.MemoryFor(reference.Width) / Vector128<short>.Count];
        PatchRow patches = new(reference, cells, (short*)memory);
        PatchDescent descent = default;
        for (int row = cells.Top; row < cells.Bottom; row++)
        {
            patches.Advance();

            // Alternate directions, so that a good match spreads both ways.
            int last = cells.Right - 1 & -4;
            for (int done = 0; done <= last - cells.Left; done += 4)
                MatchFour(patches, ref descent, (row & 1) == 0 ? cells.Left + done : last - done, row);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void MatchFour(in PatchRow patches, ref PatchDescent descent, int column, int row)
    {
        descent.Begin(patches, target, column, row,
            Inherited(coarse.X.Row(row >> 1) + (column >> 1)), Inherited(coarse.Y.Row(row >> 1) + (column >> 1)));

        // Most patches are background, and that one step from the coarser level's displacement settles them.
        Vector128<float> floor = Vector128.Create(NoiseFloor);
        uint unsettled = (Vector128.GreaterThan(descent.Moved, Vector128.Create(EasyStep * EasyStep))
            | Vector128.GreaterThan(descent.Residual, descent.Texture * EasyResidual + floor)).ExtractMostSignificantBits();
        unsettled &= (1u << Math.Min(4, columns - column)) - 1;
        while (true)
        {
            descent.X.Store(Matches.X.Row(row) + column);
            descent.Y.Store(Matches.Y.Row(row) + column);
            if (unsettled == 0)
                break;
            int lane = (row & 1) == 0 ? BitOperations.TrailingZeroCount(unsettled) : BitOperations.Log2(unsettled);
            unsettled ^= 1u << lane;
            Settle(patches, ref descent, column + lane, row);
        }

        (descent.Texture / (descent.Texture + descent.Residual * 2 + floor)).Store(Confidence.Row(row) + column);
    }

    private void Settle(in PatchRow patches, ref PatchDescent descent, int column, int row)
    {
        int lane = column & 3, parentColumn = column >> 1, parentRow = row >> 1, before = column + (row & 1) * 2 - 1;
        int sideColumn = parentColumn + (column & 1) * 2 - 1, sideRow = parentRow + (row & 1) * 2 - 1;
        PatchSearch search = new(patches.PatchAt(column), target, column, row, Matches.X[column, row], Matches.Y[column, row]);
        search.Try(2 * coarse.X[sideColumn, parentRow], 2 * coarse.Y[sideColumn, parentRow]);
        search.Try(2 * coarse.X[parentColumn, sideRow], 2 * coarse.Y[parentColumn, sideRow]);
        if ((uint)before < (uint)columns)
            search.Try(Matches.X[before, row], Matches.Y[before, row]);
        if (row % BandRows != 0)
            search.Try(Matches.X[column, row - 1], Matches.Y[column, row - 1]);
        search.Try(earlier.X[column, row], earlier.Y[column, row]);
        if (reach > 0 && search.MeanDistance * search.MeanDistance > PoorDistance * descent.Texture[lane] + NoiseFloor)
            search.LookAround(reach);

        if (search.HasMoved)
        {
            descent.Restart(lane, search.X, search.Y);
            descent.Step(patches, target, lane);
        }

        if (descent.Moved[lane] > SettledStep * SettledStep)
            descent.Step(patches, target, lane);
    }
}
