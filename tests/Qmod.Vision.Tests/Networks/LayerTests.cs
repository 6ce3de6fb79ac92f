using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class LayerTests
{
    // Each side up to this gives another remainder of tiles, of blocks of rows, or of padding.
    private const int LargestSide = 13;

    [Theory]
    [InlineData(1, 1, 16, 24)]
    [InlineData(1, 1, 960, 12)]
    [InlineData(1, 1, 6, 8)]
    [InlineData(3, 2, 3, 32)]
    [InlineData(3, 1, 8, 21)]
    public void AConvolutionEqualsTheScalarFormula(int size, int stride, int inputs, int outputs) =>
        AtEveryWidth((samples, side, _) =>
        {
            int terms = size * size * inputs;
            Half[] weights = Draw(samples, outputs * terms, 1 / Math.Sqrt(terms)), biases = Draw(samples, outputs, 2);
            Filters filters = new(weights, biases, size, stride);
            FeatureMap input = Map(samples, side, inputs, FixedPoint.Relu6);
            FeatureMap output = Map(samples, filters.OutputSide(side), filters.OutputChannels, FixedPoint.Linear);

            new Convolution(samples.Pool, filters, input, output).Run();

            Check(output, (x, y, filter) => filter >= outputs ? 0 : (double)biases[filter]
                + Enumerable.Range(0, terms).Sum(term =>
                    (double)weights[filter * terms + term] * Tap(input, size, stride, x, y, term / inputs, term % inputs)));
        }, LargestSide);

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 24)]
    public void ADepthwiseConvolutionEqualsTheScalarFormula(int stride, int channels) => AtEveryWidth((samples, side, _) =>
    {
        Half[] weights = Draw(samples, 9 * channels, 1), biases = Draw(samples, channels, 4);
        Filters filters = new(weights, biases, 3, stride);
        FeatureMap input = Map(samples, side, channels, FixedPoint.Relu6);
        FeatureMap output = Map(samples, filters.OutputSide(side), channels, FixedPoint.Relu6);

        new DepthwiseConvolution(samples.Pool, filters, input, output).Run();

        Check(output, (x, y, channel) => Math.Clamp((double)biases[channel] + Enumerable.Range(0, 9).Sum(tap =>
            (double)weights[tap * channels + channel] * Tap(input, 3, stride, x, y, tap, channel)), 0, 6));
    }, LargestSide);

    [Fact]
    public void AnAdditionSaturates() => AtEveryWidth((samples, side, _) =>
    {
        FeatureMap left = Map(samples, side, 8, FixedPoint.Linear), right = Map(samples, side, 8, FixedPoint.Linear);
        FeatureMap sum = Map(samples, side, 8, FixedPoint.Linear);

        new Addition(left, right, sum).Run();

        Check(sum, (x, y, channel) => Math.Clamp(Value(left, x, y, channel) + Value(right, x, y, channel), -128, 128));
    }, LargestSide);

    [Theory]
    [InlineData(4, 0, 128)]
    [InlineData(-4, -100, -128)]
    [InlineData(0, 100, 100)]
    [InlineData(0, 0, 0)]
    public void TheLargestInputsOverflowNoSum(double weight, double bias, double expected)
    {
        using Samples samples = new(1);
        FeatureMap input = Map(samples, 1, 1280, FixedPoint.Linear), output = Map(samples, 1, 8, FixedPoint.Linear);
        input[0, 0].Fill(short.MaxValue);
        Filters filters = new([.. Enumerable.Repeat((Half)weight, 8 * 1280)], [.. Enumerable.Repeat((Half)bias, 8)], 1, 1);

        new Convolution(samples.Pool, filters, input, output).Run();

        Check(output, (_, _, _) => expected);
    }

    [Fact]
    public void EveryProcessorGivesTheSameBits()
    {
        using Samples samples = new(7);
        FeatureMap input = Map(samples, 9, 3, FixedPoint.Unit), middle = Map(samples, 5, 16, FixedPoint.Relu6);
        FeatureMap output = Map(samples, 5, 16, FixedPoint.Linear);

        new Convolution(samples.Pool, new(Draw(samples, 16 * 27, 1), Draw(samples, 16, 1), 3, 2), input, middle).Run();
        new DepthwiseConvolution(samples.Pool, new(Draw(samples, 16 * 9, 3), Draw(samples, 16, 1), 3, 1), middle, output).Run();

        int hash = 0;
        Each(5, 5, (x, y) => hash = output[x, y].ToArray().Aggregate(hash, (sum, value) => sum * 31 + value));
        Assert.Equal(736754634, hash);
    }

    [Fact]
    public void MapsThatDoNotFitAreRefused()
    {
        using Samples samples = new(1);
        FeatureMap small = Map(samples, 2, 8, FixedPoint.Linear), large = Map(samples, 3, 8, FixedPoint.Linear);

        Assert.Throws<ArgumentException>(() => new Convolution(samples.Pool, new(new Half[64], new Half[8], 1, 1), large, small));
        Assert.Throws<ArgumentException>(() => new Addition(small, large, large));
        Assert.Throws<ArgumentOutOfRangeException>(() => small.Reshaped(3, 8, FixedPoint.Linear));
    }

    private static Half[] Draw(Samples samples, int count, double range) =>
        [.. Enumerable.Range(0, count).Select(_ => (Half)((2 * samples.Random.NextDouble() - 1) * range))];

    private static FeatureMap Map(Samples samples, int side, int channels, FixedPoint format)
    {
        FeatureMap map = FeatureMap.Take(samples.Pool, side, channels, format);
        Each(side * side, channels, (pixel, channel) =>
            map[pixel % side, pixel / side][channel] = (short)samples.Random.Next(format.Minimum, format.Maximum + 1));
        return map;
    }

    private static double Value(FeatureMap map, int x, int y, int channel) =>
        x < 0 || y < 0 || x >= map.Side || y >= map.Side ? 0 : map[x, y][channel] / (double)map.Format.One;

    private static double Tap(FeatureMap map, int size, int stride, int x, int y, int tap, int channel)
    {
        int padding = size == 1 || stride == 2 && map.Side % 2 == 0 ? 0 : 1;
        return Value(map, x * stride - padding + tap % size, y * stride - padding + tap / size, channel);
    }

    private static void Check(FeatureMap map, Func<int, int, int, double> expected) => Each(map.Side, map.Side, (x, y) =>
    {
        for (int channel = 0; channel < map.Channels; channel++)
            Assert.Equal(expected(x, y, channel), Value(map, x, y, channel), 0.01);
    });
}
