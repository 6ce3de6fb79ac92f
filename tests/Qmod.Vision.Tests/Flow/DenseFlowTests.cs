using System.Numerics;
using static Qmod.Vision.Tests.Samples;

namespace Qmod.Vision.Tests;

public class DenseFlowTests
{
    private const int Width = 131, Height = 97;

    [Theory]
    [InlineData(0.25f, 0f, 1f)]
    [InlineData(-3.4f, 2.7f, 1f)]
    [InlineData(13f, -6f, 1f)]
    [InlineData(1.5f, 1f, 0.55f)]
    public void AShiftIsRecoveredWhateverTheLight(float right, float down, float gain)
    {
        using Samples samples = new(1);
        Func<double, double, double> pattern = samples.Pattern();
        MotionField flow = Flow(samples, (x, y) => pattern(x + right, y + down), (x, y) => gain * pattern(x, y));
        double error = 0;
        Each(20, 14, (x, y) => error += (flow[x + 5, y + 5] - new Vector2(right, down)).Length());
        Assert.InRange(error / (20 * 14), 0, gain < 1 ? 0.15 : 0.08);
    }

    [Fact]
    public void AMotionEdgeStaysWithinACell()
    {
        using Samples samples = new(2);
        Func<double, double, double> ground = samples.Pattern(), thing = samples.Pattern();
        MotionField flow = Flow(samples, (x, y) => x < 64 ? thing(x, y + 4) : ground(x, y), (x, y) =>
            x < 64 ? thing(x, y) : ground(x, y));
        Each(1, 18, (_, row) =>
        {
            Assert.Equal(4, flow.Y[14, row + 2], 0.5);
            Assert.Equal(0, flow.Y[17, row + 2], 0.5);
        });
    }

    [Fact]
    public void ThreadsDoNotChangeTheResult()
    {
        using Samples samples = new(3);
        Func<double, double, double> pattern = samples.Pattern();
        double Turned(int x, int y) => pattern(x + 0.1 * y, y - 0.1 * x);
        MotionField alone = Flow(samples, Turned, (x, y) => pattern(x, y)),
            shared = Flow(samples, Turned, (x, y) => pattern(x, y), threads: 3);
        Each(alone.Columns, alone.Rows, (x, y) => Assert.Equal(alone[x, y], shared[x, y]));
    }

    [Fact]
    public void TheFlowIsFoundInsideTheWorkAreaAndIsZeroElsewhere()
    {
        using Samples samples = new(4);
        Func<double, double, double> pattern = samples.Pattern();
        WorkArea area = new(Cells.Count(Width), Cells.Count(Height));
        area.Enclose(samples.Grid(Cells.Count(Width), Cells.Count(Height),
            (x, y) => x is > 13 and < 22 && y is > 9 and < 14 ? 1 : 0));

        MotionField flow = Flow(samples, (x, y) => pattern(x + 2, y), (x, y) => pattern(x, y), area: area);

        Each(8, 4, (x, y) => Assert.Equal(2, flow.X[x + 14, y + 10], 0.2));
        Each(flow.Columns, flow.Rows, (x, y) =>
            Assert.True((x is >= 12 and < 24 && y is >= 8 and < 16) || flow[x, y] == default));
    }

    private static MotionField Flow(
        Samples samples, Func<int, int, double> from, Func<int, int, double> to, int threads = 1, WorkArea? area = null)
    {
        using Workers workers = new(threads);
        DenseFlow flow = new(samples.Pool, Width, Height, workers);
        flow.Estimate(samples.Texture(samples.Picture(Width, Height, from)), samples.Texture(samples.Picture(Width, Height, to)),
            area ?? new WorkArea(Cells.Count(Width), Cells.Count(Height)));
        return flow.Field;
    }
}
