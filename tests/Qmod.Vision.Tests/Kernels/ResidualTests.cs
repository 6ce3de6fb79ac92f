using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class ResidualTests
{
    [Fact]
    public void TheResidualIsTheTruncatedQuadratic() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> reference = samples.Picture(width, 3 * height), warped = samples.Picture(width, 3 * height);
        Plane<float> result = samples.Grid(Cells.Count(width), Cells.Count(3 * height));
        Residual.PerCell(reference, warped, result);
        AssertCellMeans(result, (x, y) =>
            (int)Math.Min(Math.Pow(warped[x, y] - reference[x, y], 2), Residual.Truncation * Residual.Truncation));
    });

    [Fact]
    public void TheGradientIsZeroWhereTheResidualIsTruncated() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> reference = samples.Picture(width, 3 * height), warped = samples.Picture(width, 3 * height);
        MotionField result = samples.Field(Cells.Count(width), Cells.Count(3 * height));
        Residual.Gradient(reference, warped, result);
        int Inlier(int x, int y) =>
            warped[x, y] - reference[x, y] is int difference && Math.Abs(difference) < Residual.Truncation ? difference : 0;
        AssertCellMeans(result.X, (x, y) => Inlier(x, y) * Slope(reference, x, y, 1, 0));
        AssertCellMeans(result.Y, (x, y) => Inlier(x, y) * Slope(reference, x, y, 0, 1));
    });

    [Fact]
    public void CurvatureIsTheMeanProductOfSlopes() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> picture = samples.Picture(width, 3 * height);
        StructureTensor result = StructureTensor.Take(samples.Pool, Cells.Count(width), Cells.Count(3 * height));
        Residual.Curvature(picture, result);
        AssertCellMeans(result.XX, (x, y) => Slope(picture, x, y, 1, 0) * Slope(picture, x, y, 1, 0));
        AssertCellMeans(result.XY, (x, y) => Slope(picture, x, y, 1, 0) * Slope(picture, x, y, 0, 1));
        AssertCellMeans(result.YY, (x, y) => Slope(picture, x, y, 0, 1) * Slope(picture, x, y, 0, 1));
    });

    private static int Slope(Plane<byte> picture, int x, int y, int right, int down) =>
        (picture[x + right, y + down] - picture[x - right, y - down]) >> 1;

    private static void AssertCellMeans(Plane<float> actual, Func<int, int, int> perPixel) =>
        Each(actual.Width, actual.Height, (column, row) =>
    {
        int sum = 0;
        Each(4, 4, (i, j) => sum += perPixel(4 * column + i, 4 * row + j));
        Assert.Equal(sum / 16f, actual[column, row]);
    });
}
