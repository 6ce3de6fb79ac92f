using System.Numerics;

namespace Qmod.Detection.Tests;

public class StraightRunTests
{
    private const float Breadth = 40, FrameSeconds = 1f / 30;
    private static readonly Vector2 Step = new(0.5f, 0);

    [Fact]
    public void AWalkerKeepsItsRunWhenItsRegionSplits() =>
        Assert.Equal(10, Follow(frame => frame == 40 ? -0.4f * Breadth : Step.X).Seconds, 0.01);

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(60)]
    public void AStreamWhoseCentreDriftsDownAndJumpsBackHasNoRun(int period) =>
        Assert.Equal(0, Follow(frame => frame % period == period / 2 ? (1 - period) * Step.X : Step.X).Seconds);

    private static StraightRun Follow(Func<int, float> shiftAt)
    {
        StraightRun run = default;
        for (int frame = 0; frame < 300; frame++)
            run.Advance(Step, new Vector2(shiftAt(frame), 0), Step / FrameSeconds, Breadth, FrameSeconds);
        return run;
    }
}
