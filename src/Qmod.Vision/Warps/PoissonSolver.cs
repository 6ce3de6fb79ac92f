namespace Qmod.Vision;

/// <summary>Solves −Δu = f on a region of cells with a Neumann boundary, by cascadic multigrid: coarsest grid first.</summary>
/// <remarks>
/// Cells outside the region are coupled too, but so weakly that they do not pull on it. The same solve therefore
/// extends u harmonically to the whole grid.
/// </remarks>
internal sealed unsafe class PoissonSolver
{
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
    public void Solve(Plane<float> source, Plane<float> solution)
    {
        source.CopyTo(levels[0].Source);
        for (int index = 1; index < depth; index++)
        {
            levels[index - 1].Source.ClearBorder();
            Grid.Restrict(levels[index - 1].Source, levels[index].Source);
        }

        levels[depth - 1].Solution.Clear();
        for (int index = depth - 1; index >= 0; index--)
        {
            Level level = levels[index];
            if (index < depth - 1)
            {
                levels[index + 1].Solution.ExtendBorder();
                Grid.Prolong(levels[index + 1].Solution, level.Solution);
            }

            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                level.Relax(level.Solution, level.Spare);
                level.Relax(level.Spare, level.Solution);
            }
        }

        levels[0].Solution.CopyTo(solution);
    }

    private sealed class Level(PlanePool pool, int columns, int rows)
    {
        public Plane<float> Share = pool.TakeGrid(columns, rows), Source = pool.TakeGrid(columns, rows);
        public Plane<float> Solution = pool.TakeGrid(columns, rows), Spare = pool.TakeGrid(columns, rows);
        private Plane<float> east = pool.TakeGrid(columns, rows), south = pool.TakeGrid(columns, rows);
        private Plane<float> step = pool.TakeGrid(columns, rows);

        public void Resize(int columns, int rows)
        {
            (Share, Source) = (Share.Resized(columns, rows), Source.Resized(columns, rows));
            (Solution, Spare) = (Solution.Resized(columns, rows), Spare.Resized(columns, rows));
            (east, south, step) = (east.Resized(columns, rows), south.Resized(columns, rows), step.Resized(columns, rows));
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

        public void Relax(Plane<float> from, Plane<float> to)
        {
            nint stride = from.Stride;
            for (int y = 0; y < from.Height; y++)
            {
                float* u = from.Row(y), across = east.Row(y), down = south.Row(y), f = Source.Row(y), rate = step.Row(y);
                float* next = to.Row(y);
                for (nint x = 0, width = from.Width; x < width; x += 4)
                {
                    Vector128<float> centre = Vector128.Load(u + x);
                    Vector128<float> defect = Vector128.Load(f + x)
                        + Vector128.Load(across + x - 1) * (Vector128.Load(u + x - 1) - centre)
                        + Vector128.Load(across + x) * (Vector128.Load(u + x + 1) - centre)
                        + Vector128.Load(down + x - stride) * (Vector128.Load(u + x - stride) - centre)
                        + Vector128.Load(down + x) * (Vector128.Load(u + x + stride) - centre);
                    (centre + defect * Vector128.Load(rate + x)).Store(next + x);
                }
            }
        }
    }
}
