using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class PerceptronTests
{
    private const int Units = 16;

    [Fact]
    public void PlanesAndSingleInputsBothEqualTheScalarFormula() => AtEveryWidth((samples, width, height) =>
    {
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => samples.Random.NextSingle() - 0.5f)];
        float[] weights = Draw(5 * Units), biases = Draw(Units), outputs = Draw(Units), shared = Draw(2);
        Plane<float>[] planes = [samples.Grid(width, height), samples.Grid(width, height), samples.Grid(width, height)];
        Plane<float> result = samples.Grid(width, height);
        Perceptron network = new(weights, biases, outputs, 0.25f, planes.Length);

        network.Evaluate(planes, shared, new Box(0, 0, width, height), result);

        Each(width, height, (x, y) =>
        {
            float[] inputs = [.. planes.Select(plane => plane[x, y]), .. shared];
            double expected = 0.25 + Enumerable.Range(0, Units).Sum(unit => outputs[unit]
                * Math.Max(0, biases[unit] + inputs.Select((input, index) => input * weights[index * Units + unit]).Sum()));
            Assert.Equal(expected, result[x, y], 1e-5);
            Assert.Equal(expected, network.Evaluate(inputs), 1e-5);
        });
    });

    [Fact]
    public void RaggedParametersAreRefused() =>
        Assert.Throws<ArgumentException>(() => new Perceptron(new float[Units + 1], new float[Units], new float[Units], 0, 0));
}
