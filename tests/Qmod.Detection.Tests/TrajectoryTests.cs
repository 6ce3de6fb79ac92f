using System.Numerics;

namespace Qmod.Detection.Tests;

public class TrajectoryTests
{
    private const float Interval = 0.1f;

    [Fact]
    public void ASteadyWalkNearsTheFadingSumsLimits()
    {
        Trajectory way = Follow(300, time => 40 * time, time => 40);

        // Each frame keeps 2.5 / 2.6, so a sum nears 26 steps.
        Assert.Equal((2.6, 104, 104), (Math.Round(way.Seconds, 1), Math.Round(way.PathLength), Math.Round(way.Progress)));
        Assert.Equal(104 / 108.0, way.Straightness, 1e-3);
        Assert.Equal((true, 0, 0), (way.Advances, way.IdleSeconds, way.Acceleration));
    }

    [Fact]
    public void ABranchThatSwaysGetsNowhere()
    {
        for (int frames = 30; frames < 60; frames++)
            Assert.False(Follow(frames, time => 10 * MathF.Sin(4 * time), time => 40 * MathF.Cos(4 * time)).Advances);
    }

    [Theory]
    [InlineData(180, 6.3f)]
    [InlineData(100, 5)]
    [InlineData(70, 3)]
    public void SomeoneWhoPacesIsNeverIdleForLong(float span, float lapSeconds)
    {
        for (int frames = 60; frames < 180; frames++)
            Assert.InRange(Swing(frames, span, lapSeconds).IdleSeconds, 0, 2.5);
    }

    [Fact]
    public void AWideBranchIsIdleOnceItHasSwungBack() => Assert.InRange(Swing(200, span: 50, lapSeconds: 3).IdleSeconds, 18, 20);

    [Fact]
    public void AStreamIsIdleHoweverFarItsCentroidOnceDrifted()
    {
        Trajectory way = Follow(200, time => time < 3 ? 40 * time : 90 + 40 * (time % 0.4f), time => 40);
        Assert.InRange(way.IdleSeconds, 15, 17);
    }

    [Fact]
    public void AStreamWhoseCentroidDriftsAndJumpsBackGetsNowhere()
    {
        for (int frames = 20; frames < 60; frames++)
            Assert.False(Follow(frames, time => 40 * (time % 0.8f), time => 40).Advances);
    }

    [Fact]
    public void AWalkerWhoStopsNoLongerAdvancesAndIsIdleFromThen()
    {
        Trajectory way = Follow(25, time => 40 * Math.Min(time, 2), time => time < 2.05f ? 40 : 0);
        Assert.Equal((false, true), (way.Advances, way.HasStopped));
        Assert.Equal(0.4, way.IdleSeconds, 1e-4);
    }

    [Fact]
    public void AReversalIsTheGreatestAcceleration()
    {
        Trajectory way = Follow(2, time => 0, time => time == 0 ? 300 : -300);
        Assert.Equal(600 / 603.0 / (1 + 2.5 / 2.6), way.Acceleration, 1e-4);
    }

    private static Trajectory Swing(int frames, float span, float lapSeconds)
    {
        float rate = MathF.Tau / lapSeconds;
        return Follow(frames, time => span / 2 * MathF.Sin(rate * time), time => span / 2 * rate * MathF.Cos(rate * time));
    }

    private static Trajectory Follow(int frames, Func<float, float> centroid, Func<float, float> velocity)
    {
        Trajectory way = default;
        for (int frame = 0; frame < frames; frame++)
        {
            float time = frame * Interval;
            Vector2 centre = new(centroid(time) / Vision.Cells.Side, 0);
            way.Add(new Sighting(centre, new Vector2(velocity(time), 0), 0, 0), Interval);
        }

        return way;
    }
}
