using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>
/// One pyramid level of dense inverse search (Kroeger et al. 2016). Each cell's patch takes the best of its neighbours' and
/// the coarser level's displacements, looks around if that fits badly, and is then refined by Gauss-Newton steps.
/// </summary>
internal sealed unsafe class InverseSearch(PlanePool pool, int columns, int rows, int reach) : IBandedWork
{
    /// <summary>Displacements are handed down within bands of this many rows only, so any number of threads gives one result.</summary>
    private const int BandRows = 8;

    private const int Iterations = 3;
    private const float Damping = 6;
    private const float SettledStep = 0.08f;

    /// <summary>What a pixel of departure from the coarser level costs, in summed texture levels. It settles ties.</summary>
    private const int DeparturePenalty = 12;

    /// <summary>A squared difference that is as good as none.</summary>
    private const float NoiseFloor = 30;

    /// <summary>A match is poor when it differs by more than a shift of this many pixels would.</summary>
    private const float PoorShift = 0.9f;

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
        int left = column * Cells.Side - 2, top = row * Cells.Side - 2;
        patch.Load(reference.Row(top) + left, reference.Stride);

        int parentColumn = column >> 1, parentRow = row >> 1;
        Best best = new(target, left, top, 2 * coarse.X[parentColumn, parentRow], 2 * coarse.Y[parentColumn, parentRow], patch);
        int sideColumn = parentColumn + (column & 1) * 2 - 1, sideRow = parentRow + (row & 1) * 2 - 1;
        best.Try(patch, 2 * coarse.X[sideColumn, parentRow], 2 * coarse.Y[sideColumn, parentRow]);
        best.Try(patch, 2 * coarse.X[parentColumn, sideRow], 2 * coarse.Y[parentColumn, sideRow]);
        if (columnBefore >= 0)
            best.Try(patch, Matches.X[columnBefore, row], Matches.Y[columnBefore, row]);
        if (hasRowAbove)
            best.Try(patch, Matches.X[column, row - 1], Matches.Y[column, row - 1]);
        best.Try(patch, earlier.X[column, row], earlier.Y[column, row]);

        float xx = patch.Curvature[0], xy = patch.Curvature[1], yy = patch.Curvature[2], texture = xx + yy;
        float meanDistance = best.Cost * (1f / (Patch.Side * Patch.Side));
        if (reach > 0 && meanDistance * meanDistance > PoorShift * PoorShift * 0.25f * texture + NoiseFloor)
            best.LookAround(patch, reach);

        xx += Damping + 0.02f * texture;
        yy += Damping + 0.02f * texture;
        float inverse = 1 / (xx * yy - xy * xy), x = best.X, y = best.Y, keptX = x, keptY = y, lowest = float.MaxValue;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            int fineX = best.FineX(x), fineY = best.FineY(y);
            Vector128<float> fit = patch.Linearise(target.Row(fineY >> 7) + (fineX >> 7), target.Stride, fineX & 127, fineY & 127);
            if (fit[2] >= lowest)
            {
                (x, y) = (keptX, keptY);
                break;
            }

            (lowest, keptX, keptY) = (fit[2], x, y);
            float stepX = float.ClampNative((xy * fit[1] - yy * fit[0]) * inverse, -1, 1);
            float stepY = float.ClampNative((xy * fit[0] - xx * fit[1]) * inverse, -1, 1);
            x += stepX;
            y += stepY;
            if (stepX * stepX + stepY * stepY < SettledStep * SettledStep)
                break;
        }

        Matches.X[column, row] = x;
        Matches.Y[column, row] = y;
        Confidence[column, row] = texture / (texture + 2 * lowest + NoiseFloor);
    }

    /// <summary>The best displacement so far for one patch, judged at whole pixels.</summary>
    private struct Best
    {
        private const int Overhang = 6;

        private readonly byte* origin;
        private readonly nint stride;
        private readonly int left, top, lastX, lastY, expectedX, expectedY;
        private int atX, atY;

        [MethodImpl(Lanes.Inline)]
        public Best(in Plane<byte> target, int left, int top, float x, float y, in Patch patch)
        {
            origin = target.Origin;
            stride = target.Stride;
            this.left = left;
            this.top = top;
            lastX = target.Width - Patch.Side + Overhang;
            lastY = target.Height - Patch.Side + Overhang;
            X = x;
            Y = y;
            atX = expectedX = (FineX(x) + 64) >> 7;
            atY = expectedY = (FineY(y) + 64) >> 7;
            Cost = patch.Distance(origin + atY * stride + atX, stride);
        }

        public float X { get; private set; }

        public float Y { get; private set; }

        public int Cost { get; private set; }

        /// <summary>Where a displacement puts the patch, in 128ths of a pixel, kept within the border.</summary>
        [MethodImpl(Lanes.Inline)]
        public readonly int FineX(float x) => Fine(left + x, lastX);

        [MethodImpl(Lanes.Inline)]
        public readonly int FineY(float y) => Fine(top + y, lastY);

        [MethodImpl(Lanes.Inline)]
        public void Try(in Patch patch, float x, float y)
        {
            int column = (FineX(x) + 64) >> 7, row = (FineY(y) + 64) >> 7;
            if ((column != atX || row != atY) && Improves(patch, column, row))
                (X, Y) = (x, y);
        }

        [MethodImpl(Lanes.Inline)]
        public void LookAround(in Patch patch, int reach)
        {
            int firstX = Math.Max(atX - reach, -Overhang), endX = Math.Min(atX + reach, lastX);
            for (int row = Math.Max(atY - reach, -Overhang), endY = Math.Min(atY + reach, lastY); row <= endY; row++)
            {
                for (int column = firstX; column <= endX; column++)
                {
                    if (Improves(patch, column, row))
                        (X, Y) = (column - left, row - top);
                }
            }
        }

        [MethodImpl(Lanes.Inline)]
        private static int Fine(float position, int last) =>
            float.ConvertToIntegerNative<int>(float.ClampNative(position, -Overhang, last) * 128 + (Overhang * 128 + 0.5f)) - Overhang * 128;

        [MethodImpl(Lanes.Inline)]
        private static int Magnitude(int value) => (value ^ value >> 31) - (value >> 31);

        [MethodImpl(Lanes.Inline)]
        private bool Improves(in Patch patch, int column, int row)
        {
            int cost = patch.Distance(origin + row * stride + column, stride)
                + DeparturePenalty * Math.Min(8, 1 + Magnitude(column - expectedX) + Magnitude(row - expectedY));
            if (cost >= Cost)
                return false;
            (Cost, atX, atY) = (cost, column, row);
            return true;
        }
    }
}
