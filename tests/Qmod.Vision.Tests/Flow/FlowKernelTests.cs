using System.Numerics;
using System.Runtime.Intrinsics;
using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class FlowKernelTests
{
    [Fact]
    public void TextureEqualsTheScalarFilterAtEveryLevel() => AtEveryWidth(widest: 45, check: (samples, width, height) =>
    {
        Plane<byte> luma = samples.Picture(width, 5 * height);
        TexturePyramid pyramid = samples.Texture(luma);
        Plane<float> brightness = samples.Grid(width, 5 * height, (x, y) => luma[x, y] * TextureFilter.GreyLevel);
        for (int level = 0; level < pyramid.Depth; level++)
        {
            Plane<byte> texture = pyramid[level];
            Plane<float> smooth = samples.Grid(texture.Width, texture.Height, (x, y) => Binomial(brightness, x, y, 1));
            Each(texture.Width, texture.Height, (x, y) =>
            {
                double mean = Binomial(smooth, x, y, TextureFilter.Surround), contrast = smooth[x, y] - mean;
                double half = TextureFilter.HalfContrast * (mean + TextureFilter.BlackLevel * TextureFilter.GreyLevel);
                Assert.Equal(128 + 127 * contrast / (Math.Abs(contrast) + half), texture[x, y], 0.8);
            });
            brightness = samples.Grid((texture.Width + 1) / 2, (texture.Height + 1) / 2, (x, y) =>
                (int)Bilinear(smooth, 2 * x + 0.5, 2 * y + 0.5));
        }
    });

    [Fact]
    public unsafe void APatchsSumsEqualTheScalarOnes() => AtEveryWidth((samples, width, height) =>
    {
        Plane<byte> first = samples.Picture(width, height + 4), second = samples.Picture(width, height + 4);
        int alongX = samples.Random.Next(128), alongY = samples.Random.Next(128), distance = 0;
        double xx = 0, xy = 0, yy = 0, sumX = 0, sumY = 0, squares = 0;
        int column = samples.Random.Next(Cells.Count(width)), left = column * Cells.Side - PatchRow.Margin;
        int top = -PatchRow.Margin;
        Each(8, 8, (x, y) =>
        {
            (x, y) = (x + left, y + top);
            double slopeX = (first[x + 1, y] - first[x - 1, y]) / 2.0, slopeY = (first[x, y + 1] - first[x, y - 1]) / 2.0;
            double difference = Math.Floor(8 * Bilinear(second, x + alongX / 128.0, y + alongY / 128.0) + 1 / 32.0) / 8
                - first[x, y];
            distance += Math.Abs(second[x, y] - first[x, y]);
            (xx, xy, yy) = (xx + slopeX * slopeX, xy + slopeX * slopeY, yy + slopeY * slopeY);
            (sumX, sumY, squares) = (sumX + difference * slopeX, sumY + difference * slopeY, squares + difference * difference);
        });

        Box cells = new(column & -4, 0, column + 1, 1);
        PatchRow patches = new(first, cells, samples.Pool.Take<short>(PatchRow.MemoryFor(width), 1).Origin);
        patches.Advance();
        byte* place = second.Row(top) + left;
        Assert.Equal(distance, patches.PatchAt(column).Distance(place, second.Stride));
        AssertMeans([xx, xy, yy],
            [patches.Curvature(column, 0)[0], patches.Curvature(column, 1)[0], patches.Curvature(column, 2)[0]]);
        Vector128<int> sums =
            patches.Linearise(column, place, Interpolation.Weights(Vector128.Create(alongX), Vector128.Create(alongY))[0]);
        AssertMeans([sumX, sumY, squares],
            [sums[0] * PatchRow.SlopeScale, sums[1] * PatchRow.SlopeScale, sums[2] * PatchRow.SquareScale]);
    });

    [Fact]
    public void TheMedianIsTheNeighbourNearestToAllTheOthers() => AtEveryWidth((samples, width, height) =>
    {
        MotionField source = samples.Field(width, height, range: 4), result = samples.Field(width, height);
        Plane<float> weights = samples.Grid(width, height, (_, _) => samples.Random.NextSingle());
        source.ExtendBorder();
        weights.ExtendBorder();
        WeightedMedian.Filter(source, weights, result);
        Each(width, height, (x, y) =>
        {
            (Vector2 Value, float Weight)[] block = [.. Enumerable.Range(0, 9).Select(i =>
                (source[x + i % 3 - 1, y + i / 3 - 1], weights[x + i % 3 - 1, y + i / 3 - 1]))];
            double Cost(Vector2 own) => block.Sum(other => other.Weight * Vector2.Sum(Vector2.Abs(own - other.Value)));
            Assert.Contains(block, member => member.Value == result[x, y]);
            Assert.Equal(block.Min(member => Cost(member.Value)), Cost(result[x, y]), 1e-4);
        });
    });

    private static void AssertMeans(double[] sums, float[] means)
    {
        for (int lane = 0; lane < sums.Length; lane++)
            Assert.Equal(sums[lane] / 64, means[lane], 0.01);
    }

    private static int Binomial(Plane<float> plane, int x, int y, int step)
    {
        int sum = 0;
        Each(3, 3, (i, j) => sum += (int)Nearest(plane, x + (i - 1) * step, y + (j - 1) * step) * (1 + i % 2) * (1 + j % 2));
        return sum / 16;
    }
}
