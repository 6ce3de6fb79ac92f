namespace Qmod.Vision;

/// <summary>
/// Descends Σ −u·preference + Σ edge cost·|∇u| over a region's indicator u, relaxed to lie between 0 and 1. That is a data
/// term and a smoothness prior. The steps are Chambolle and Pock's primal-dual ones, in 16-bit fixed point.
/// </summary>
public sealed unsafe class RelaxedRegion(PlanePool pool, int width, int height)
{
    /// <summary>u for a pixel that is wholly in the region.</summary>
    public const short One = 1020;

    private Plane<short> indicator = Take(pool, width, height), ahead = Take(pool, width, height);
    private Plane<short> flowEast = Take(pool, width, height), flowSouth = Take(pool, width, height);

    /// <summary>What it costs for the outline to pass between a pixel and the one to its right.</summary>
    public Plane<short> EastCost { get; private set; } = Take(pool, width, height);

    public Plane<short> SouthCost { get; private set; } = Take(pool, width, height);

    /// <summary>Sets the size and the starting region. The costs are then to be filled in.</summary>
    public void Start(Plane<byte> region)
    {
        (int columns, int rows) = (region.Width, region.Height);
        (indicator, ahead) = (indicator.Resized(columns, rows), ahead.Resized(columns, rows));
        (flowEast, flowSouth) = (flowEast.Resized(columns, rows), flowSouth.Resized(columns, rows));
        (EastCost, SouthCost) = (EastCost.Resized(columns, rows), SouthCost.Resized(columns, rows));
        for (int y = 0; y < rows; y++)
        {
            byte* from = region.Row(y);
            short* u = indicator.Row(y), next = ahead.Row(y), east = flowEast.Row(y), south = flowSouth.Row(y);
            for (nint x = 0; x < columns; x += 8)
            {
                Vector128<short> value = Lanes.LoadWidened(from + x) << 2;
                value.Store(u + x);
                value.Store(next + x);
                Vector128<short>.Zero.Store(east + x);
                Vector128<short>.Zero.Store(south + x);
            }
        }
    }

    /// <param name="preference">Per pixel, how much cheaper it is inside than outside, in the edge costs' unit.</param>
    /// <param name="destination">Gets u, from 0 to 255.</param>
    public void Descend(Plane<short> preference, int steps, Plane<byte> destination)
    {
        // No outline is charged along the box's edge.
        SouthCost.RowSpan(indicator.Height - 1).Clear();
        for (int y = 0; y < indicator.Height; y++)
            EastCost[indicator.Width - 1, y] = 0;

        // Each step follows one row behind the last, so that all of them find their rows in the cache.
        for (int front = 0; front < indicator.Height + steps - 1; front++)
        {
            for (int y = Math.Min(front, indicator.Height - 1); y >= 0 && y > front - steps; y--)
                Step(y, preference.Row(y));
        }

        for (int y = 0; y < indicator.Height; y++)
        {
            short* u = indicator.Row(y);
            byte* to = destination.Row(y);
            for (nint x = 0, columns = indicator.Width; x < columns; x += 8)
                Lanes.StoreNarrowed(Vector128.Load(u + x) >> 2, to + x);
        }
    }

    private static Plane<short> Take(PlanePool pool, int width, int height) => pool.Take<short>(width, height, border: 1);

    /// <summary>Raises the row's flows, and then moves its indicator.</summary>
    private void Step(int y, short* preference)
    {
        short* u = indicator.Row(y), next = ahead.Row(y), east = flowEast.Row(y), south = flowSouth.Row(y);
        short* eastCost = EastCost.Row(y), southCost = SouthCost.Row(y);
        nint stride = ahead.Stride;
        Vector128<short> earlier = default, one = Vector128.Create(One);
        for (nint x = 0, columns = indicator.Width; x < columns; x += 8)
        {
            Vector128<short> centre = Vector128.Load(next + x), before = Vector128.Load(u + x);
            Vector128<short> right = Vector128.Load(next + x + 1) - centre, below = Vector128.Load(next + x + stride) - centre;
            Vector128<short> across = Vector128.Load(eastCost + x), down = Vector128.Load(southCost + x);
            (right, below) = (Vector128.Load(east + x) + (right >> 2), Vector128.Load(south + x) + (below >> 2));
            (right, below) = (Lanes.Clamp(right, -across, across), Lanes.Clamp(below, -down, down));
            right.Store(east + x);
            below.Store(south + x);
            Vector128<short> force = right - Lanes.ShiftIn(earlier, right)
                + (below - Vector128.Load(south + x - stride) + Vector128.Load(preference + x));
            Vector128<short> after = Lanes.Clamp(before + (force >> 1), default, one);
            after.Store(u + x);
            (after + after - before).Store(next + x);
            earlier = right;
        }
    }
}
