using System.Numerics;

namespace Qmod.Vision;

/// <summary>
/// The paper's Sobolev warp: descends the residual over a region by translating it, then deforming it smoothly, in turn.
/// The result is defined on the whole box of cells, region or not.
/// </summary>
public sealed class SobolevWarp(PlanePool pool, int columns, int rows, Workers workers)
{
    /// <summary>The linearised residual holds for about this many pixels, so no step is longer.</summary>
    private const float TrustRadius = 1.5f;

    /// <summary>Squared texture slope that counts as none. It keeps a flat region, or a straight edge, from sliding.</summary>
    private const float Damping = 4;

    private readonly PoissonSolver poisson = new(pool, columns, rows);
    private readonly MotionField gradientMemory = MotionField.Take(pool, columns, rows),
        directionMemory = MotionField.Take(pool, columns, rows);
    private readonly Plane<float> regionMemory = pool.TakeGrid(columns, rows);
    private readonly StructureTensor weightedMemory = StructureTensor.Take(pool, columns, rows);

    private Plane<byte> reference;
    private Plane<float> region;
    private MotionField gradient, direction;
    private StructureTensor curvature;
    private Box cells;
    private float area, totalXX, totalXY, totalYY;

    /// <param name="picture">The whole picture in which the region lies.</param>
    /// <param name="pictureCurvature">Its <see cref="Residual.Curvature"/>.</param>
    /// <param name="share">Each cell of the box's share of the region.</param>
    public void SetRegion(Plane<byte> picture, StructureTensor pictureCurvature, Box box, Plane<float> share)
    {
        cells = box;
        reference = picture;
        region = regionMemory.Resized(box.Width, box.Height);
        (gradient, direction) = (gradientMemory.Resized(box.Width, box.Height), directionMemory.Resized(box.Width, box.Height));
        share.CopyTo(region);
        region.ClearBorder();
        poisson.SetRegion(region);

        StructureTensor whole = pictureCurvature.Window(box);
        curvature = weightedMemory.Window(new Box(0, 0, box.Width, box.Height));
        Grid.Multiply(region, whole.XX, curvature.XX);
        Grid.Multiply(region, whole.XY, curvature.XY);
        Grid.Multiply(region, whole.YY, curvature.YY);
        area = Grid.Sum(region) + 1e-3f;
        (totalXX, totalXY, totalYY) =
            (Grid.Sum(curvature.XX) + Damping * area, Grid.Sum(curvature.XY), Grid.Sum(curvature.YY) + Damping * area);
    }

    /// <summary>Improves <paramref name="warp"/>, which takes the box into <paramref name="target"/>.</summary>
    /// <param name="rounds">
    /// The budget. With enough rounds a warp explains anything, so rival hypotheses must get the same.
    /// </param>
    public void Descend(Plane<byte> target, MotionField warp, int rounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            new WarpedResidual(reference, target, warp, cells).Gradient(gradient, workers);
            Grid.Multiply(region, gradient.X, gradient.X);
            Grid.Multiply(region, gradient.Y, gradient.Y);
            Translate(warp);
            Deform(warp);
        }
    }

    /// <summary>Steps along mean(G), scaled by the curvature so that one step does what many small ones would.</summary>
    private void Translate(MotionField warp)
    {
        Vector2 total = new(Grid.Sum(gradient.X), Grid.Sum(gradient.Y));
        Vector2 step = new Vector2(totalXY * total.Y - totalYY * total.X, totalXY * total.X - totalXX * total.Y)
            / (totalXX * totalYY - totalXY * totalXY);
        step *= Math.Min(1, TrustRadius / (step.Length() + 1e-6f));
        Grid.Scale(warp.X, 1, step.X, warp.X);
        Grid.Scale(warp.Y, 1, step.Y, warp.Y);
        Grid.AddScaled(curvature.XX, step.X, gradient.X);
        Grid.AddScaled(curvature.XY, step.Y, gradient.X);
        Grid.AddScaled(curvature.XY, step.X, gradient.Y);
        Grid.AddScaled(curvature.YY, step.Y, gradient.Y);
    }

    /// <summary>Steps along the u that solves −Δu = G − mean(G), as far as lowers the linearised residual.</summary>
    private void Deform(MotionField warp)
    {
        workers.Suiting(cells).For(PoissonSolver.Slots, this, static (sobolev, axis) => sobolev.SmoothDirection(axis));
        (float slope, float squaredLength, float bend) = AlongDirection();
        if (!(slope > 0 && bend > 0))
            return;
        float length = Math.Min(slope / bend, TrustRadius * MathF.Sqrt(area / squaredLength));
        Grid.AddScaled(direction.X, -length, warp.X);
        Grid.AddScaled(direction.Y, -length, warp.Y);
    }

    /// <summary>The residual's first and second derivatives along the direction, and the direction's squared length.</summary>
    private unsafe (float Slope, float SquaredLength, float Bend) AlongDirection()
    {
        Vector128<float> slopeX = default, slopeY = default, lengthX = default, lengthY = default;
        Vector128<float> bendXX = default, bendXY = default, bendYY = default;
        for (int row = 0; row < cells.Height; row++)
        {
            float* alongX = direction.X.Row(row), alongY = direction.Y.Row(row), share = region.Row(row);
            float* pullX = gradient.X.Row(row), pullY = gradient.Y.Row(row);
            float* xx = curvature.XX.Row(row), xy = curvature.XY.Row(row), yy = curvature.YY.Row(row);
            for (nint at = 0, end = cells.Width; at < end; at += 4)
            {
                Vector128<float> x = Vector128.Load(alongX + at), y = Vector128.Load(alongY + at);
                Vector128<float> inside = Vector128.Load(share + at);
                slopeX += Vector128.Load(pullX + at) * x;
                slopeY += Vector128.Load(pullY + at) * y;
                lengthX += inside * (x * x);
                lengthY += inside * (y * y);
                bendXX += Vector128.Load(xx + at) * (x * x);
                bendXY += Vector128.Load(xy + at) * (x * y);
                bendYY += Vector128.Load(yy + at) * (y * y);
            }
        }

        float squaredLength = Lanes.Total(lengthX) + Lanes.Total(lengthY);
        return (Lanes.Total(slopeX) + Lanes.Total(slopeY), squaredLength,
            Lanes.Total(bendXX) + 2 * Lanes.Total(bendXY) + Lanes.Total(bendYY) + Damping * squaredLength);
    }

    private void SmoothDirection(int axis)
    {
        (Plane<float> component, Plane<float> destination) = axis == 0 ? (gradient.X, direction.X) : (gradient.Y, direction.Y);
        Grid.AddScaled(region, -Grid.Sum(component) / area, component);
        poisson.Solve(component, destination, axis);
        Grid.Scale(destination, 1, -Grid.Dot(region, destination) / area, destination);
        destination.ClearBorder();
    }
}
