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

    [Fact]
    public void SomeoneWhoPacesIsNeverIdleForLong()
    {
        for (int frames = 60; frames < 120; frames++)
            Assert.InRange(Follow(frames, time => 90 * MathF.Sin(time), time => 90 * MathF.Cos(time)).IdleSeconds, 0, 2.5);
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
