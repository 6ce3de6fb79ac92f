namespace Qmod.Detection;

/// <summary>Finds what has just been uncovered: cells that the forward flow does not bring back to where they are.</summary>
internal sealed unsafe class ForwardCheck(PlanePool pool, int width, int height, Workers workers)
{
    /// <summary>A round trip may miss by this many pixels, plus this share of the cell's own motion.</summary>
    private const float Tolerance = 1.5f;
    private const float RelativeTolerance = 0.5f;

    // Half size is enough to tell an object's motion from the background's, at a quarter of the cost.
    private readonly DenseFlow flow = new(pool, width, height, workers, finestLevel: 1);
    private readonly MotionField forward = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>Near one where the forward and backward flows agree, or the cell has come in over the edge.</summary>
    public Plane<float> Consistency { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    public void Measure(TexturePyramid current, TexturePyramid previous, FrameRecord pair, WorkArea area)
    {
        // It runs only when a mask is wanted, and a mask must not depend on which were wanted before.
        flow.Forget();
        flow.Estimate(previous, current, area);
        Grid.Prolong(flow.Field.X, forward.X);
        Grid.Prolong(flow.Field.Y, forward.Y);
        Plane<float> returnX = forward.X, returnY = forward.Y;
        for (int row = 0; row < forward.Rows; row++)
        {
            float* flowX = pair.Flow.X.Row(row), flowY = pair.Flow.Y.Row(row), nullX = pair.NullWarp.X.Row(row);
            float* nullY = pair.NullWarp.Y.Row(row);
            float* to = Consistency.Row(row);
            CellLocator locator = new(returnX, 0, row);
            for (nint x = 0, columns = forward.Columns; x < columns; x += 4)
            {
                Vector128<float> backX = Vector128.Load(flowX + x), backY = Vector128.Load(flowY + x);
                CellSampler at = locator.Next(backX, backY);
                Vector128<float> missed =
                    Lanes.SquaredLength(backX + at.Sample(returnX) * 2, backY + at.Sample(returnY) * 2) & at.Inside;
                Vector128<float> allowed = Vector128.Create(Tolerance * Tolerance)
                    + Lanes.SquaredLength(backX - Vector128.Load(nullX + x), backY - Vector128.Load(nullY + x))
                        * (RelativeTolerance * RelativeTolerance);
                (allowed / (allowed + missed)).Store(to + x);
            }
        }
    }
}
