namespace Qmod.Vision;

/// <summary>Solves −Δu = f on a region of cells with a Neumann boundary, by cascadic multigrid: coarsest grid first.</summary>
/// <remarks>
/// Cells outside the region are coupled too, but so weakly that they do not pull on it. The same solve therefore
/// extends u harmonically to the whole grid.
/// </remarks>
internal sealed unsafe class PoissonSolver
{
    public const int Slots = 2;

    private const float OutsideCoupling = 0.01f;
    private const float JacobiDamping = 0.8f;
    private const int Sweeps = 2;

    private readonly Level[] levels;
    private int depth;

    public PoissonSolver(PlanePool pool, int columns, int rows)
    {
        List<Level> all = [];
        for (; all.Count == 0 || Math.Max(columns, rows) > 1; columns = (columns + 1) / 2, rows = (rows + 1) / 2)
            all.Add(new Level(pool, columns, rows));
        levels = [.. all];
    }

    /// <param name="region">Each cell's share of the region, from 0 to 1.</param>
    public void SetRegion(Plane<float> region)
    {
        depth = 0;
        for (int columns = region.Width, rows = region.Height; depth == 0
            || Math.Max(columns, rows) > 1; columns = (columns + 1) / 2, rows = (rows + 1) / 2)
        {
            levels[depth++].Resize(columns, rows);
        }

        region.CopyTo(levels[0].Share);
        for (int index = 0; index < depth; index++)
        {
            if (index > 0)
                Grid.Restrict(levels[index - 1].Share, levels[index].Share);
            levels[index].Couple(index == 0 ? 1 : 0.25f, index == 0 ? OutsideCoupling : 0);
        }
    }

    /// <param name="source">f, which must sum to zero.</param>
    /// <param name="slot">Which working memory to use. Solves in different ones may run at once.</param>
    public void Solve(Plane<float> source, Plane<float> solution, int slot = 0)
    {
        source.CopyTo(levels[0].Source(slot));
        for (int index = 1; index < depth; index++)
        {
            levels[index - 1].Source(slot).ClearBorder();
            Grid.Restrict(levels[index - 1].Source(slot), levels[index].Source(slot));
        }

        levels[depth - 1].Solution(slot).Clear();
        for (int index = depth - 1; index >= 0; index--)
        {
            Level level = levels[index];
            (Plane<float> f, Plane<float> u, Plane<float> spare) = (level.Source(slot), level.Solution(slot), level.Spare(slot));
            if (index < depth - 1)
            {
                levels[index + 1].Solution(slot).ExtendBorder();
                Grid.Prolong(levels[index + 1].Solution(slot), u);
            }

            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                level.Relax(f, u, spare);
                level.Relax(f, spare, u);
            }
        }

        levels[0].Solution(slot).CopyTo(solution);
    }

    private sealed class Level(PlanePool pool, int columns, int rows)
    {
        private readonly Plane<float>[] work = [.. Enumerable.Range(0, 3 * Slots).Select(_ => pool.TakeGrid(columns, rows))];
        private Plane<float> east = pool.TakeGrid(columns, rows), south = pool.TakeGrid(columns, rows);
        private Plane<float> step = pool.TakeGrid(columns, rows);

        public Plane<float> Share { get; private set; } = pool.TakeGrid(columns, rows);

        public Plane<float> Source(int slot) => work[3 * slot].Resized(Share.Width, Share.Height);

        public Plane<float> Solution(int slot) => work[3 * slot + 1].Resized(Share.Width, Share.Height);

        public Plane<float> Spare(int slot) => work[3 * slot + 2].Resized(Share.Width, Share.Height);

        public void Resize(int columns, int rows)
        {
            (Share, step) = (Share.Resized(columns, rows), step.Resized(columns, rows));
            (east, south) = (east.Resized(columns, rows), south.Resized(columns, rows));
        }

        /// <summary>Two neighbours are coupled by the smaller of their shares, and nothing crosses the grid's edge.</summary>
        public void Couple(float scale, float offset)
        {
            Grid.Scale(Share, scale, offset, Share);
            Share.ClearBorder();
            for (int y = 0; y < Share.Height; y++)
            {
                float* share = Share.Row(y), below = Share.Row(y + 1), toEast = east.Row(y), toSouth = south.Row(y);
                for (nint x = 0, width = Share.Width; x < width; x += 4)
                {
                    Vector128.MinNative(Vector128.Load(share + x), Vector128.Load(share + x + 1)).Store(toEast + x);
                    Vector128.MinNative(Vector128.Load(share + x), Vector128.Load(below + x)).Store(toSouth + x);
                }
            }

            for (int y = 0; y < Share.Height; y++)
            {
                float* across = east.Row(y), up = south.Row(y - 1), down = south.Row(y), to = step.Row(y);
                for (nint x = 0, width = Share.Width; x < width; x += 4)
                {
                    Vector128<float> total = Vector128.Load(across + x - 1) + Vector128.Load(across + x) + Vector128.Load(up + x)
                        + Vector128.Load(down + x);
                    (Vector128.Create(JacobiDamping) / Vector128.MaxNative(total,
                        Vector128.Load(Share.Row(y) + x) * 2 + Vector128.Create(1e-6f))).Store(to + x);
                }
            }

            step.ClearBorder();
        }

        /// <summary>All of a level's planes have one shape, so one index serves them.</summary>
        public void Relax(in Plane<float> source, in Plane<float> from, in Plane<float> to)
        {
            nint stride = from.Stride, width = from.Width;
            float* u = from.Origin, above = u - stride, below = u + stride, f = source.Origin, next = to.Origin;
            float* across = east.Origin, down = south.Origin, up = down - stride, rate = step.Origin;
            for (nint row = 0, last = from.Height * stride; row < last; row += stride)
            {
                for (nint at = row, end = row + width; at < end; at += 4)
                {
                    Vector128<float> centre = Vector128.Load(u + at), a = Vector128.Load(u + at - 1);
                    Vector128<float> b = Vector128.Load(u + at + 1);
                    Vector128<float> c = Vector128.Load(above + at), d = Vector128.Load(below + at);
                    Vector128<float> toA = Vector128.Load(across + at - 1), toB = Vector128.Load(across + at);
                    (a, b, c, d) = (a - centre, b - centre, c - centre, d - centre);
                    Vector128<float> toC = Vector128.Load(up + at), toD = Vector128.Load(down + at);
                    Vector128<float> defect = Vector128.Load(f + at);
                    (a, b, c, d) = (a * toA, b * toB, c * toC, d * toD);
                    defect = defect + a + b + c + d;
                    (centre + defect * Vector128.Load(rate + at)).Store(next + at);
                }
            }
        }
    }
}
