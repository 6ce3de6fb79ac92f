using System.Numerics;
using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class SobolevWarpTests
{
    private const int Columns = 24, Rows = 19;

    [Fact]
    public void ATranslationIsRecovered() =>
        Assert.InRange(ErrorAfterDescent((_, _) => new Vector2(1.3f, -0.8f), (_, _) => true, rounds: 4), 0, 0.05);

    [Fact]
    public void ASmoothDeformationIsRecovered() => Assert.InRange(ErrorAfterDescent(Bend, (_, _) => true, rounds: 10), 0, 0.12);

    [Fact]
    public void OneRoundExplainsLessThanMany() =>
        Assert.True(ErrorAfterDescent(Bend, (_, _) => true, rounds: 1) > 2 * ErrorAfterDescent(Bend, (_, _) => true, rounds: 10));

    [Fact]
    public void ARegionsWarpIgnoresTheRestAndIsExtendedOverIt()
    {
        Vector2 own = new(-1, 0.6f);
        static bool InRegion(int column, int row) => column is >= 6 and < 16 && row is >= 5 and < 13;
        double error = ErrorAfterDescent((x, y) =>
            x is > 16 and < 72 && y is > 12 and < 60 ? own : -own, InRegion, rounds: 4, expected: own);
        Assert.InRange(error, 0, 0.12);
    }

    [Fact]
    public void ThePoissonSolutionHasTheShapeOfTheExactOne()
    {
        using Samples samples = new(1);
        static float Wave(int x, int y) => MathF.Cos(MathF.PI * (x + 0.5f) / 32) * MathF.Cos(MathF.PI * (y + 0.5f) / 16);
        Plane<float> wave = samples.Grid(32, 16, Wave), solution = samples.Grid(32, 16);
        PoissonSolver solver = new(samples.Pool, 32, 16);
        solver.SetRegion(samples.Grid(32, 16, (_, _) => 1));
        solver.Solve(wave, solution);

        // The wave is an eigenfunction of the Neumann Laplacian.
        double eigenvalue = 4 - 2 * Math.Cos(Math.PI / 32) - 2 * Math.Cos(Math.PI / 16);
        Each(32, 16, (x, y) => Assert.Equal(Wave(x, y), solution[x, y] * eigenvalue, 0.25));
    }

    [Fact]
    public void AFieldIsExtendedFromItsTrustedPart() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> trust = samples.Grid(width, height, (x, y) => x == width / 2 && y == 0 ? 1 : 0);
        Plane<float> values = samples.Grid(width, height, (x, y) => trust[x, y] > 0 ? 7 : -100);
        new FieldExtension(samples.Pool, width, height).Extend(values, trust, stiffness: 1, values);
        Each(width, height, (x, y) => Assert.Equal(7, values[x, y], 1e-3));
    });

    [Fact]
    public void TheCamerasMotionIsFoundBesideALargeObject()
    {
        using Samples samples = new(2);
        static Vector2 Camera(int x, int y) => new(3 + 0.02f * x - 0.01f * y, -1 + 0.01f * x + 0.02f * y);
        MotionField flow = samples.Field(45, 30, range: 0.1f), fitted = samples.Field(45, 30);
        Each(45, 30, (x, y) => flow[x, y] += Camera(x, y) + (x is > 5 and < 25 && y > 8 ? new Vector2(2.5f, 0) : default));
        float support = new PlanarMotion(samples.Pool, 45, 30, Workers.Alone)
            .Fit(flow, samples.Grid(45, 30, (_, _) => 1), fitted);
        Each(45, 30, (x, y) => Assert.InRange((fitted[x, y] - Camera(x, y)).Length(), 0, 0.05));
        Assert.InRange(support, 0.55, 0.75);
    }

    private static Vector2 Bend(double x, double y) => new((float)(0.3 + 1.2 * Math.Sin(y / 25)), (float)((x - 48) * 0.02));

    private static double ErrorAfterDescent(Func<double, double, Vector2> truth, Func<int, int, bool> inRegion, int rounds,
        Vector2? expected = null)
    {
        using Samples samples = new(5);
        Func<double, double, double> pattern = samples.Pattern();
        Plane<byte> target = samples.Texture(samples.Picture(4 * Columns, 4 * Rows, (x, y) => pattern(x, y)))[0];
        Plane<byte> reference =
            samples.Texture(samples.Picture(4 * Columns, 4 * Rows, (x, y) => pattern(x + truth(x, y).X, y + truth(x, y).Y)))[0];
        StructureTensor curvature = StructureTensor.Take(samples.Pool, Columns, Rows);
        Residual.Curvature(reference, curvature);
        MotionField warp = samples.Field(Columns, Rows);
        SobolevWarp sobolev = new(samples.Pool, Columns, Rows, Workers.Alone);
        sobolev.SetRegion(reference, curvature, new Box(0, 0, Columns, Rows),
            samples.Grid(Columns, Rows, (x, y) => inRegion(x, y) ? 1 : 0));
        sobolev.Descend(target, warp, rounds);

        double error = 0;
        Each(Columns, Rows, (x, y) => error += (warp[x, y] - (expected ?? truth(4 * x + 1.5, 4 * y + 1.5))).Length());
        return error / (Columns * Rows);
    }
}
