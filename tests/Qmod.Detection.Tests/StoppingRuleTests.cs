using Qmod.Scenes;

namespace Qmod.Detection.Tests;

public class StoppingRuleTests
{
    private static readonly DetectorSettings NeverAlarms = new() { Sensitivity = 0 };

    [Theory]
    [InlineData("parked-pan")]
    [InlineData("parked-shake")]
    public void LogLambdaStaysNearZeroUntilTheChangeAndThenGrows(string name)
    {
        Playback playback = Playback.Of(Playback.Named(name, frames: 44), NeverAlarms);
        double threshold = new DetectorSettings().Threshold;
        double After(int frames) => playback.Statistics[(int)playback.ChangeFrame + frames].LogLambda;
        Assert.All(playback.Statistics.Take((int)playback.ChangeFrame), frame =>
            Assert.InRange(frame.LogLambda, 0, 0.05 * threshold));
        Assert.True(After(0) < After(4) && After(4) < After(11)
            && After(11) > 2 * threshold, $"{After(0)}, {After(4)}, {After(11)}");
        Assert.Empty(playback.Events);
    }

    [Theory]
    [InlineData("parked-still", 1)]
    [InlineData("parked-pan", 2)]
    [InlineData("parked-shake+foliage", 3)]
    [InlineData("parked-zoom", 4)]
    [InlineData("entry-still", 5)]
    [InlineData("entry-shake", 6)]
    public void TheChangeTimeIsFoundToWithinTwoFrames(string name, int seed)
    {
        Playback playback = Playback.Of(Playback.Named(name, seed, frames: 48));
        Assert.InRange(playback.Alarms[0].Subject.ChangeFrame - playback.ChangeFrame, -2, 2);
    }

    [Theory]
    [InlineData("parked-pan")]
    [InlineData("entry-shake")]
    public void Algorithm3IsAtMostAFrameBehindAlgorithm2(string name)
    {
        Scene scene = Playback.Named(name, frames: 46);
        DetectorEvent fast = Playback.Of(scene).Alarms[0];
        DetectorEvent exhaustive = Playback.Of(scene, new DetectorSettings { Mode = DetectionMode.Exhaustive }).Alarms[0];
        Assert.InRange(fast.Frame - exhaustive.Frame, 0, 1);
        Assert.InRange(fast.Subject.ChangeFrame - exhaustive.Subject.ChangeFrame, -2, 2);
    }

    [Fact]
    public void TheBaselineAlarmsWhenFItselfReachesTheThreshold()
    {
        DetectorSettings baseline = new() { Mode = DetectionMode.Baseline };
        Playback playback = Playback.Of(Playback.Named("large-shake"), baseline);
        Assert.Equal(playback.Statistics.First(frame => frame.F >= baseline.Threshold).Frame, playback.Alarms[0].Frame);
        Assert.All(playback.Statistics, frame => Assert.Equal(frame.F, frame.Decision));
    }

    [Fact]
    public void LowerSensitivityAlarmsLater()
    {
        Scene scene = Playback.Named("parked-pan");
        Assert.True(Playback.Of(scene,
            new DetectorSettings { Sensitivity = 0.1 }).Alarms[0].Frame > Playback.Of(scene).Alarms[0].Frame);
    }

    [Fact]
    public void FPeaksWhereTheGainRose()
    {
        ChangeTimeStatistic statistic = default;
        foreach (float gain in (float[])[0.05f, 0f, 0.08f, 0.02f, 0.4f, 0.7f, 0.5f, 0.6f])
            statistic.Add(gain);
        Assert.Equal(4, statistic.Best.Span);
        Assert.Equal(0.8 * 0.8 / 4, statistic.Best.F, 1e-6);
    }

    [Fact]
    public void ThePapersModeFindsAnObjectWithNothingFitted()
    {
        Scene scene = Playback.Named("parked-pan");
        SceneRenderer renderer = new(scene);
        using Detector detector = new(
            scene.Width, scene.Height, new DetectorSettings { Mode = DetectionMode.Paper }, new FittedParameters(null!, null!));
        int alarm = Enumerable.Range(0, (int)scene.Frames)
            .First(frame => !detector.Process(renderer.Render(frame), renderer.TimeOf(frame)).IsEmpty);
        Assert.InRange(alarm - renderer.ChangeFrame!.Value, 0, 12);
    }
}
