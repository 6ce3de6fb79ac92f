using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class PointwiseTests
{
    [Fact]
    public void EachFunctionEqualsItsScalarFormula() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> a = samples.Grid(width, height), b = samples.Grid(width, height), result = samples.Grid(width, height);
        void Expect(Func<float, float, double> formula, double tolerance = 1e-6) =>
            Each(width, height, (x, y) => Assert.Equal(formula(a[x, y], b[x, y]), result[x, y], tolerance));

        Pointwise.Max(a, b, result);
        Expect((left, right) => Math.Max(left, right));
        Pointwise.Min(a, b, result);
        Expect((left, right) => Math.Min(left, right));
        Pointwise.Clamp(a, -0.2f, 0.5f, result);
        Expect((left, _) => Math.Clamp(left, -0.2, 0.5));
        Pointwise.Divide(a, b, 2, result);
        Expect((left, right) => left / (right + 2));
        Pointwise.Difference(a, b, 0.7f, result);
        Expect((left, right) => Math.Min(0.7, Math.Abs(left - right)));
        Pointwise.Length(a, b, result);
        Expect((left, right) => double.Hypot(left, right));
        Pointwise.Log(a, 0.01f, result);
        Expect((left, _) => Math.Log(Math.Max(0, left) + 0.01), 0.06);
        result.Fill(3);
        Pointwise.Blend(a, b, result);
        Expect((left, right) => 3 + (left - 3) * right, 1e-5);
    });

    [Fact]
    public void SelectedLabelsGiveTheirBounds() => AtEveryWidth((samples, width, height) =>
    {
        Plane<int> labels = samples.Pool.Take<int>(width, height);
        Plane<float> selected = samples.Grid(width, height);
        Box expected = default;
        Each(width, height, (x, y) =>
        {
            labels[x, y] = 1 << samples.Random.Next(20);
            expected = labels[x, y] is 2 or 8 ? expected.Union(new Box(x, y, x + 1, y + 1)) : expected;
        });

        Grid.Select(labels, 2 | 8, selected);

        Each(width, height, (x, y) => Assert.Equal(labels[x, y] is 2 or 8 ? 1 : 0, selected[x, y]));
        Assert.Equal(expected, Grid.BoundsAbove(selected, 0.5f));
    });

    [Theory]
    [InlineData(1, 6)]
    [InlineData(3, 28)]
    public void BlurSpreadsAPeakOverItsReachAndKeepsItsSum(int halvings, int outOfReach)
    {
        using Samples samples = new(1);
        Plane<float> peak = samples.Grid(80, 60, (x, y) => (x, y) == (40, 32) ? 100 : 0), blurred = samples.Grid(80, 60);

        new Blur(samples.Pool, 80, 60).Apply(peak, halvings, blurred);

        Assert.Equal(100, Grid.Sum(blurred), 0.01);
        Assert.InRange(blurred[40 + (1 << halvings), 32], 0.05, 10);
        Assert.Equal(0, blurred[40 + outOfReach, 32]);
    }
}
