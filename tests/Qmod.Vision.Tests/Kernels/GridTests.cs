using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class GridTests
{
    [Fact]
    public void ArithmeticEqualsTheScalarFormulas() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> a = samples.Grid(width, height), b = samples.Grid(width, height), result = samples.Grid(width, height);
        double sum = 0, dot = 0;
        Each(width, height, (x, y) => (sum, dot) = (sum + a[x, y], dot + a[x, y] * b[x, y]));
        Assert.Equal(sum, Grid.Sum(a), 1e-4);
        Assert.Equal(dot, Grid.Dot(a, b), 1e-4);

        Grid.Multiply(a, b, result);
        Grid.AddScaled(a, 3, result);
        Grid.Scale(result, 2, 5, result);
        Each(width, height, (x, y) => Assert.Equal((a[x, y] * b[x, y] + 3 * a[x, y]) * 2 + 5, result[x, y], 1e-5));
    });

    [Fact]
    public void SmoothingIsTheBinomialMean() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> source = samples.Grid(width, height), result = samples.Grid(width, height);
        Grid.Smooth(source, result);
        Each(width, height, (x, y) =>
        {
            double expected = 0;
            Each(3, 3, (i, j) => expected += source[x + i - 1, y + j - 1] * (1 + i % 2) * (1 + j % 2) / 16);
            Assert.Equal(expected, result[x, y], 1e-5);
        });
    });

    [Fact]
    public void RestrictionSumsBlocksAndProlongationInterpolates() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> fine = samples.Grid(width, height), coarse = samples.Grid((width + 1) / 2, (height + 1) / 2);
        Grid.Restrict(fine, coarse);
        Each(coarse.Width, coarse.Height, (x, y) => Assert.Equal(
            fine[2 * x, 2 * y] + fine[2 * x + 1, 2 * y] + fine[2 * x, 2 * y + 1] + fine[2 * x + 1, 2 * y + 1], coarse[x, y],
                1e-5));

        coarse.ExtendBorder();
        Grid.Prolong(coarse, fine);
        Each(width, height, (x, y) => Assert.Equal(Bilinear(coarse, x / 2.0 - 0.25, y / 2.0 - 0.25), fine[x, y], 1e-5));
    });

    [Fact]
    public void QuantilesAreGoodToATenth()
    {
        Quantile quantile = new();
        Assert.Equal(0, quantile.At(0.5f));
        for (int value = 1; value <= 1000; value++)
            quantile.Add(value, value <= 500 ? 3 : 1);
        Assert.InRange(quantile.At(0.5f), 300, 367);
        Assert.InRange(quantile.At(0.9f), 720, 880);
    }
}
