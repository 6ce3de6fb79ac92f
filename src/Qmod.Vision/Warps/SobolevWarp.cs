using System.Numerics;

namespace Qmod.Vision;

/// <summary>
/// The paper's Sobolev warp: descends the residual over a region by translating it, then deforming it smoothly, in turn.
/// The result is defined on the whole box of cells, region or not.
/// </summary>
internal sealed class SobolevWarp(PlanePool pool, int columns, int rows)
{
    /// <summary>The linearised residual holds for about this many pixels, so no step is longer.</summary>
    private const float TrustRadius = 1.5f;

    /// <summary>Squared texture slope that counts as none. It keeps a flat region, or a straight edge, from sliding.</summary>
    private const float Damping = 4;

    private readonly PoissonSolver poisson = new(pool, columns, rows);
    private readonly Plane<byte> warped = pool.TakePicture(columns * Cells.Side, rows * Cells.Side);
    private readonly MotionField gradientMemory = MotionField.Take(pool, columns, rows),
        directionMemory = MotionField.Take(pool, columns, rows);
    private readonly Plane<float> regionMemory = pool.TakeGrid(columns, rows), productMemory = pool.TakeGrid(columns, rows);
    private readonly StructureTensor weightedMemory = StructureTensor.Take(pool, columns, rows);

    private Plane<byte> reference;
    private Plane<float> region, product;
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
        reference = picture.Window(box.Scale(Cells.Side));
        (region, product) = (regionMemory.Resized(box.Width, box.Height), productMemory.Resized(box.Width, box.Height));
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
            Warping.Picture(target, warp, cells, warped);
            Residual.Gradient(reference, warped, gradient);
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
        SmoothDirection(gradient.X, direction.X);
        SmoothDirection(gradient.Y, direction.Y);
        float slope = Grid.Dot(gradient.X, direction.X) + Grid.Dot(gradient.Y, direction.Y);
        float squaredLength = Form(region, direction.X, direction.X) + Form(region, direction.Y, direction.Y);
        float bend = Form(curvature.XX, direction.X, direction.X) + 2 * Form(curvature.XY, direction.X, direction.Y)
            + Form(curvature.YY, direction.Y, direction.Y) + Damping * squaredLength;
        if (!(slope > 0 && bend > 0))
            return;
        float length = Math.Min(slope / bend, TrustRadius * MathF.Sqrt(area / squaredLength));
        Grid.AddScaled(direction.X, -length, warp.X);
        Grid.AddScaled(direction.Y, -length, warp.Y);
    }

    private void SmoothDirection(Plane<float> component, Plane<float> destination)
    {
        Grid.AddScaled(region, -Grid.Sum(component) / area, component);
        poisson.Solve(component, destination);
        Grid.Scale(destination, 1, -Grid.Dot(region, destination) / area, destination);
        destination.ClearBorder();
    }

    private float Form(Plane<float> weights, Plane<float> left, Plane<float> right)
    {
        Grid.Multiply(left, right, product);
        return Grid.Dot(weights, product);
    }
}
