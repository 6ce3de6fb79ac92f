using System.Numerics;
using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class RegionDescriptorTests
{
    [Fact]
    public void ScatterIsTheWeightedMeanAndDeviation() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> weights = Weights(samples, width, height);
        MotionField values = samples.Field(width, height, range: 3);
        Vector2 mean = Mean(weights, (x, y) => values[x, y]);
        Scatter scatter = Scatter.Of(weights, values.X, values.Y);
        Assert.Equal(0, Vector2.Distance(mean, scatter.Mean), 1e-4);
        Assert.Equal(Math.Sqrt(Sum(weights, (x, y) => (values[x, y] - mean).LengthSquared())), scatter.Spread, 1e-4);
    });

    [Fact]
    public void AFieldsShapeEqualsTheScalarFormulas() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> weights = Weights(samples, width, height);
        MotionField field = samples.Field(width, height, range: 2);
        field.Add(new MotionField(samples.Grid(width, height, (_, _) => 3), samples.Grid(width, height, (_, _) => -2)), 1);
        Vector2 centre = Mean(weights, (x, y) => new(x, y)), mean = Mean(weights, (x, y) => field[x, y]);
        Vector2 way = Vector2.Normalize(mean);
        double Slope(Vector2 axis)
        {
            float Place(int x, int y) => Vector2.Dot(new Vector2(x, y) - centre, axis);
            return Sum(weights, (x, y) => Place(x, y) * Vector2.Dot(field[x, y], way))
                / Math.Sqrt(Sum(weights, (x, y) => Place(x, y) * Place(x, y)) + 0.3);
        }

        List<float> differences = [];
        Each(width, height, (x, y) => differences.AddRange(new[] { (X: x + 1, Y: y), (X: x, Y: y + 1) }
            .Where(next => weights[x, y] > 0 && weights[next.X, next.Y] > 0)
            .Select(next => Vector2.Distance(field[x, y], field[next.X, next.Y]))));

        FieldShape shape = FieldShape.Of(weights, field, centre, mean);

        Assert.Equal(Slope(way), shape.Stretch, 1e-3);
        Assert.Equal(Math.Abs(Slope(new Vector2(-way.Y, way.X))), shape.Shear, 1e-3);
        Assert.Equal(Sum(weights, (x, y) => Vector2.Dot(field[x, y], way) / (field[x, y].Length() + 0.3)), shape.Alignment, 1e-3);
        Assert.Equal(differences.DefaultIfEmpty().Average(), shape.Roughness, 1e-3);
    });

    [Fact]
    public void AStalkThatBendsHasShearAndNoStretch()
    {
        using Samples samples = new(1);
        Plane<float> weights = samples.Grid(4, 21, (_, _) => 1f / 84);
        MotionField bend = new(samples.Grid(4, 21, (_, y) => 20 - y), samples.Grid(4, 21, range: 0));

        FieldShape shape = FieldShape.Of(weights, bend, new Vector2(1.5f, 10), new Vector2(10, 0));

        Assert.Equal(0, shape.Stretch, 1e-3);
        Assert.Equal(6.03, shape.Shear, 0.01);
    }

    [Fact]
    public void OrientationEqualsTheScalarFormulas() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> weights = Weights(samples, width, height);
        Plane<float> Diagonal() => samples.Grid(width, height, (_, _) => 1 + 9 * samples.Random.NextSingle());
        StructureTensor tensor = new(Diagonal(), samples.Grid(width, height), Diagonal());
        double xx = Grid.Dot(weights, tensor.XX), xy = Grid.Dot(weights, tensor.XY), yy = Grid.Dot(weights, tensor.YY);
        static double Isotropy(double xx, double xy, double yy) => 4 * (xx * yy - xy * xy) / ((xx + yy) * (xx + yy));

        TextureOrientation orientation = TextureOrientation.Of(weights, tensor);

        Assert.Equal(Isotropy(xx, xy, yy), orientation.Isotropy, 1e-3);
        Assert.Equal(
            Sum(weights, (x, y) => Isotropy(tensor.XX[x, y], tensor.XY[x, y], tensor.YY[x, y])), orientation.CellIsotropy, 1e-3);
        Assert.Equal(xx / (xx + yy), orientation.Upright, 1e-3);
    });

    [Fact]
    public void ARegionWithoutTextureHasNoOrientation()
    {
        using Samples samples = new(1);
        Assert.Equal(default, TextureOrientation.Of(Weights(samples, 8, 3), StructureTensor.Take(samples.Pool, 8, 3)));
    }

    [Theory]
    [InlineData(0.2f, 0.5f, 0.25)]
    [InlineData(0.8f, 0.5f, 0.75)]
    [InlineData(0.75f, 0.5f, 0.375)]
    [InlineData(0.8f, 0.525f, 0.375)]
    [InlineData(0.5f, 0.5f, 0)]
    public void AColoursShareFallsOffToTheTolerance(float luma, float red, double expected)
    {
        using Samples samples = new(1);
        Plane<float> lumas = samples.Grid(16, 12, (x, _) => x < 4 ? 0.2f : 0.8f), grey = samples.Grid(16, 12, (_, _) => 0.5f);
        Assert.Equal(expected, ColourShare.Of(lumas, grey, grey, new Vector3(luma, 0.5f, red), tolerance: 0.1f), 1e-4);
    }

    /// <summary>A ragged region whose weights sum to one.</summary>
    private static Plane<float> Weights(Samples samples, int width, int height)
    {
        Plane<float> weights =
            samples.Grid(width, height, (x, y) => x + y == 0 ? 1 : Math.Max(0, samples.Random.NextSingle() - 0.3f));
        Grid.Scale(weights, 1 / Grid.Sum(weights), 0, weights);
        return weights;
    }

    private static double Sum(Plane<float> weights, Func<int, int, double> value)
    {
        double sum = 0;
        Each(weights.Width, weights.Height, (x, y) => sum += weights[x, y] * value(x, y));
        return sum;
    }

    private static Vector2 Mean(Plane<float> weights, Func<int, int, Vector2> value) =>
        new((float)Sum(weights, (x, y) => value(x, y).X), (float)Sum(weights, (x, y) => value(x, y).Y));
}
