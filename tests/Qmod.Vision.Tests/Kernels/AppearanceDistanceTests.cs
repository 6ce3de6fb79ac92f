using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class AppearanceDistanceTests
{
    [Fact]
    public void DistancesAreToTheSamplesThatSawTheCell() => AtEveryWidth((samples, width, height) =>
    {
        Plane<float> Draw() => samples.Grid(width, height, (_, _) => samples.Random.NextSingle() * 0.4f);
        Appearance Look() =>
            new(Draw(), Draw(), Draw(), Draw(), Draw(), samples.Grid(width, height, (_, _) => samples.Random.Next(2)));
        Appearance now = Look();
        Appearance[] earlier = [Look(), Look(), Look()];
        AppearanceDistance distance = new(samples.Pool, width, height);

        distance.Begin();
        foreach (Appearance sample in earlier)
            distance.Add(now, sample, exposure: 1.5f, new Box(0, 0, width, height));
        distance.End();

        Each(width, height, (x, y) =>
        {
            Appearance[] seen = [.. earlier.Where(sample => sample.Seen[x, y] == 1)];
            float Gap(Appearance sample, int channel) => Math.Abs(now[channel][x, y] - sample[channel][x, y]);
            float Chroma(Appearance sample) => 2 * (Gap(sample, 1) + Gap(sample, 2));
            float[] colours = [.. seen.Select(sample => Chroma(sample) + Math.Abs(now.Luma[x, y] - 1.5f * sample.Luma[x, y]))];
            Assert.Equal(seen.Length, distance.Samples[x, y]);
            Assert.Equal(colours.DefaultIfEmpty().Min(), distance.Colour[x, y], 1e-5);
            Assert.Equal(colours.DefaultIfEmpty().Average(), distance.MeanColour[x, y], 1e-5);
            Assert.Equal(seen.Select(sample => now.Luma[x, y] - 1.5f * sample.Luma[x, y]).DefaultIfEmpty().Average(),
                distance.Brightening[x, y], 1e-5);
            Assert.Equal(seen.Select(Chroma).DefaultIfEmpty().Min(), distance.Chroma[x, y], 1e-5);
            Assert.Equal(
                seen.Select(sample => Gap(sample, 3) + Gap(sample, 4)).DefaultIfEmpty().Min(), distance.Structure[x, y], 1e-5);
        });
    });
}
