using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class RelaxedRegionTests
{
    [Fact]
    public void StepsEqualTheScalarIteration() => AtEveryWidth((samples, width, height) =>
    {
        const int Cost = 150, Steps = 4;
        Plane<byte> region = samples.Picture(width, height);
        int[,] u = new int[width + 1, height + 1], preference = new int[width, height];
        Each(width, height, (x, y) => (u[x, y], preference[x, y]) = (region[x, y] * 4, samples.Random.Next(-300, 300)));
        Descend(samples, region, (x, y) => preference[x, y], Cost, Steps);

        int[,] ahead = (int[,])u.Clone(), east = new int[width + 1, height + 1], south = new int[width + 1, height + 1];
        for (int step = 0; step < Steps; step++)
        {
            Each(width - 1, height, (x, y) =>
                east[x + 1, y] = Math.Clamp(east[x + 1, y] + ((ahead[x + 1, y] - ahead[x, y]) >> 2), -Cost, Cost));
            Each(width, height - 1, (x, y) =>
                south[x, y + 1] = Math.Clamp(south[x, y + 1] + ((ahead[x, y + 1] - ahead[x, y]) >> 2), -Cost, Cost));
            Each(width, height, (x, y) =>
            {
                int force = east[x + 1, y] - east[x, y] + south[x, y + 1] - south[x, y] + preference[x, y];
                int next = Math.Clamp(u[x, y] + (force >> 1), 0, RelaxedRegion.One);
                (ahead[x, y], u[x, y]) = (2 * next - u[x, y], next);
            });
        }

        Each(width, height, (x, y) => Assert.Equal(u[x, y] >> 2, region[x, y]));
    });

    [Fact]
    public void ThePriorRemovesSpecksAndKeepsAShape()
    {
        using Samples samples = new(3);
        static bool InSquare(int x, int y) => x is >= 8 and < 24 && y is >= 8 and < 24;
        Plane<byte> region = samples.Picture(32, 32, (_, _) => 0);
        Descend(samples, region, (x, y) => InSquare(x, y) ^ (x % 7 == 4 && y % 7 == 4) ? 150 : -150, cost: 60, steps: 60);
        Each(32, 32, (x, y) => Assert.Equal(InSquare(x, y), region[x, y] > 127));
    }

    private static void Descend(Samples samples, Plane<byte> region, Func<int, int, int> preference, short cost, int steps)
    {
        RelaxedRegion relaxed = new(samples.Pool, region.Width, region.Height);
        Plane<short> plane = samples.Pool.Take<short>(region.Width, region.Height);
        Each(region.Width, region.Height, (x, y) => plane[x, y] = (short)preference(x, y));
        relaxed.Start(region);
        relaxed.EastCost.Fill(cost);
        relaxed.SouthCost.Fill(cost);
        relaxed.Descend(plane, steps, region);
    }
}
