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
    [InlineData(3, -2, 0, 0)]
    [InlineData(0, 0, 0.1f, 0)]
    [InlineData(1, 1, -0.05f, 0.5f)]
    public void ARegionsMotionIsItsShiftItsScalingAndWhatIsLeft(float right, float down, float scaling, float wobble)
    {
        using Samples samples = new(1);
        Plane<float> weights = samples.Grid(12, 12, (x, y) => x < 10 && y < 10 ? 0.01f : 0);
        MotionField background = samples.Field(12, 12, range: 3), warp = samples.Field(12, 12);
        Each(12, 12, (x, y) => warp[x, y] = background[x, y] + new Vector2(right + wobble * (1 - 2 * (x + y & 1)), down)
            + scaling * Cells.Side * new Vector2(x - 4.5f, y - 4.5f));

        RegionMotion motion = RegionMotion.Of(weights, warp, background);

        Assert.Equal(0, Vector2.Distance(new Vector2(right, down), motion.Shift), 1e-4);
        Assert.Equal(scaling, motion.Scaling, 1e-3);
        Assert.Equal(wobble, motion.Deformation, 0.11);
    }

    [Fact]
    public void ASurroundsGainEqualsTheScalarFormulas() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> gains = samples.Grid(width, height);
        Plane<float> surround = samples.Grid(width, height, (_, _) => samples.Random.Next(2));
        Vector2 centre = new(width * samples.Random.NextSingle(), height * samples.Random.NextSingle());
        int SideOf(int x, int y) => Math.Abs(x - centre.X) * height > Math.Abs(y - centre.Y) * width
            ? (x > centre.X ? 0 : 1) : (y > centre.Y ? 2 : 3);
        double whole = Sum(surround, (x, y) => gains[x, y]) / (Grid.Sum(surround) + 0.1);
        double MeanOn(int side) => (Sum(surround, (x, y) => SideOf(x, y) == side ? gains[x, y] : 0) + 3 * whole)
            / (Sum(surround, (x, y) => SideOf(x, y) == side ? 1 : 0) + 3);

        Assert.Equal(-Enumerable.Range(0, 4).Max(MeanOn), SurroundGain.OfWeakestSide(gains, surround, centre), 1e-4);
    });

    [Theory]
    [InlineData(-0.5f, 0.5)]
    [InlineData(0.5f, -0.42)]
    public void OneSideThatGoesAlongUndoesTheOtherThree(float gainBelow, double weakestSide)
    {
        using Samples samples = new(1);
        Plane<float> gains = samples.Grid(12, 12, (x, y) => y - 5.5 >= Math.Abs(x - 5.5) ? gainBelow : -0.5f);
        Plane<float> surround = samples.Grid(12, 12, (x, y) => x is < 4 or > 7 || y is < 4 or > 7 ? 1 : 0);

        Assert.Equal(weakestSide, SurroundGain.OfWeakestSide(gains, surround, new Vector2(5.5f)), 0.05);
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
