using System.Numerics;

namespace Qmod.Vision.Tests;

public class KernelDensityTests
{
    [Fact]
    public void ItIsTheKernelsMeanForAnyNumberOfSamplesUpToItsCapacity()
    {
        const int Capacity = 12;
        Random dice = new(1);
        Vector4 Any() => new(dice.NextSingle(), dice.NextSingle(), dice.NextSingle(), dice.NextSingle());
        KernelDensity density = new(Capacity, width: 0.5f);
        for (int count = Capacity + 2; count >= 0; count--)
        {
            (Vector4 point, Vector4[] samples) = (Any(), [.. Enumerable.Range(0, count).Select(_ => Any())]);
            density.Clear();
            Array.ForEach(samples, density.Add);

            double expected = samples.Take(Capacity).Select(sample => Vector4.Sum(Vector4.Abs(sample - point)) / 0.5)
                .Select(distance => Math.Pow(1 + distance * distance, -2)).DefaultIfEmpty().Average();
            Assert.Equal(expected, density.At(point), 1e-6);
        }
    }
}
