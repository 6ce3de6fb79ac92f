using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class WarpingTests
{
    [Fact]
    public void APictureIsSampledBilinearlyEvenFarOutside() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> source = samples.Picture(width + 4, 3 * height + 4), result = samples.Picture(width, 3 * height);
        MotionField field = samples.Field(Cells.Count(width), Cells.Count(3 * height), range: width % 3 == 0 ? 500 : 5);
        Warping.Picture(source, field, new Box(1, 1, 1 + field.Columns, 1 + field.Rows), result);
        static double Quantised(float shift) => Math.Round(shift * 128.0) / 128;
        Each(width, 3 * height, (x, y) => Assert.Equal(
            Bilinear(source, x + 4 + Quantised(field.X[x / 4, y / 4]), y + 4 + Quantised(field.Y[x / 4, y / 4])), result[x, y],
                0.55));
    });

    [Fact]
    public void PixelsFromOutsideThePictureAreMarkedUnseen() => AtEveryWidth((samples, columns, rows) =>
    {
        Plane<byte> picture = samples.Picture(4 * columns + 4, 4 * rows + 4);
        Plane<byte> marks = samples.Picture(4 * columns, 4 * rows, (_, _) => 7);
        MotionField field = samples.Field(columns, rows + 1, range: 7);
        Box box = new(1, 0, columns + 1, rows + 1);
        new BandWarp(field, box, box with { Top = 1 }).MarkUnseen(picture, marks);
        Each(marks.Width, marks.Height, (x, y) =>
        {
            (float left, float top) = (x + 4 + field.X[x / 4, y / 4 + 1], y + 4 + field.Y[x / 4, y / 4 + 1]);
            float beyond = Math.Max(Math.Max(-left, left - picture.Width + 1), Math.Max(-top, top - picture.Height + 1));
            if (beyond is < 0.1f or > 0.25f)
                Assert.Equal(beyond > 0.25f ? 255 : 7, marks[x, y]);
        });
    });

    [Fact]
    public void CompositionAddsTheStepFoundWhereTheWarpLands() => AtEveryWidth((samples, width, height) =>
    {
        MotionField warp = samples.Field(width, height, range: 9), step = samples.Field(width + 2, height + 1, range: 3),
            result = samples.Field(width, height);
        Warping.Compose(warp, new Box(2, 1, width + 2, height + 1), step, result);
        Each(width, height, (x, y) =>
        {
            (double column, double row) = (x + 2 + warp.X[x, y] / 4.0, y + 1 + warp.Y[x, y] / 4.0);
            Assert.Equal(warp.X[x, y] + Bilinear(step.X, column, row), result.X[x, y], 1e-3);
            Assert.Equal(warp.Y[x, y] + Bilinear(step.Y, column, row), result.Y[x, y], 1e-3);
        });
    });

    [Theory]
    [InlineData(0.2f)]
    [InlineData(9)]
    public void AWarpWorkedOutBeforehandGivesTheBilinearValues(float range) => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> source = samples.Grid(width, height), result = samples.Grid(width, height);
        MotionField field = samples.Field(width, height, range);
        Grid.Scale(field.X, 1, 1, field.X);
        Grid.Scale(field.Y, 1, -1, field.Y);
        GridWarp warp = new(samples.Pool, width, height);
        warp.Set(field);
        warp.Apply(source, result);
        Each(width, height, (x, y) =>
            Assert.Equal(Bilinear(source, x + field.X[x, y] / 4.0, y + field.Y[x, y] / 4.0), result[x, y], 1e-4));
    });

    [Fact]
    public void ValuesFromOutsideAreTheNearestAndCanBeDropped() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> source = samples.Grid(width, height), result = samples.Grid(width, height);
        MotionField field = samples.Field(width, height, range: 9);
        Plane<float> weights = samples.Grid(width, height, (_, _) => 1);
        Warping.Values(source, field, result);
        Warping.DropOutside(field, new Box(0, 0, width, height), source, weights);
        Each(width, height, (x, y) =>
        {
            (double column, double row) = (x + field.X[x, y] / 4.0, y + field.Y[x, y] / 4.0);
            bool outside = column < -0.5 || row < -0.5 || column > width - 0.5 || row > height - 0.5;
            Assert.Equal(outside ? 0 : 1, weights[x, y]);
            Assert.Equal(Bilinear(source, column, row), result[x, y], 1e-4);
        });
    });
}
