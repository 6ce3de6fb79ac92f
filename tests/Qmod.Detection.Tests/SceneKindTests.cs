using Qmod.Scenes;

namespace Qmod.Detection.Tests;

public class SceneKindTests
{
    [Theory]
    [InlineData("quiet-zoom")]
    [InlineData("quiet-walk")]
    [InlineData("quiet-shake+foliage")]
    [InlineData("quiet-pan+water")]
    [InlineData("quiet-rain+insects")]
    [InlineData("quiet-lamp+flicker")]
    [InlineData("quiet-infrared+night")]
    [InlineData("quiet-cloud+refocus")]
    [InlineData("quiet-pan+clock")]
    [InlineData("quiet-pan+drops+repeats")]
    [InlineData("quiet-cut")]
    [InlineData("quiet-knock")]
    public void NothingIsReportedWithoutAnObject(string name) => Assert.Empty(Playback.Of(Playback.Named(name)).Events);

    [Theory]
    [InlineData("entry-water", 16)]
    [InlineData("parked-lamp", 8)]
    [InlineData("parked-knock", 8)]
    [InlineData("moving-shake", 8)]
    [InlineData("small-pan", 14)]
    [InlineData("large-shake", 10)]
    [InlineData("slow-still", 28)]
    [InlineData("fast-pan", 8)]
    [InlineData("plain-shake", 26)]
    [InlineData("shadow-still", 10)]
    public void AnObjectIsFoundSoonWithItsOutline(string name, int longestDelay)
    {
        Playback playback = Playback.Of(Playback.Named(name));
        Assert.InRange(Assert.Single(playback.Alarms).Frame - playback.ChangeFrame, 0, longestDelay);
        Assert.InRange(playback.Matches[0].F, 0.75, 1);
    }

    [Theory]
    [InlineData(5, 1.0)]
    [InlineData(15, 0.5)]
    [InlineData(60, 0.3)]
    public void AnyFrameRateWorks(int rate, double longestDelay)
    {
        Playback playback = Playback.Of(Playback.Named("parked-shake", frames: (int)(2.2 * rate)) with { FrameRate = rate });
        Assert.InRange(playback.Alarms[0].Time.TotalSeconds - 1, 0, longestDelay + 0.01);
    }

    [Theory]
    [InlineData(161, 91, 320)]
    [InlineData(180, 320, 160)]
    [InlineData(640, 360, 500)]
    public void TheMaskHasTheInputsSizeWhateverTheWorkingSize(int width, int height, int workingWidth)
    {
        Scene scene = Playback.Named("parked-still", frames: 48) with { Width = width, Height = height };
        Assert.InRange(Playback.Of(scene, new DetectorSettings { WorkingWidth = workingWidth }).Matches[0].F, 0.75, 1);
    }

    [Theory]
    [InlineData(16, 16, 64)]
    [InlineData(2000, 16, 64)]
    [InlineData(17, 900, 320)]
    public void NoiseOfAnyShapeRaisesNoAlarm(int width, int height, int workingWidth)
    {
        using Detector detector = new(width, height, new DetectorSettings { WorkingWidth = workingWidth });
        Random random = new(1);
        byte[] pixels = new byte[width * height];
        for (int frame = 0; frame < 25; frame++)
        {
            random.NextBytes(pixels);
            Assert.True(detector.Process(new(Vision.PixelFormat.Grey, width, height, new(pixels, width)),
                TimeSpan.FromSeconds(frame / 30.0)).IsEmpty);
            Assert.True(double.IsFinite(detector.Statistics.LogLambda + detector.Statistics.F + detector.Statistics.Residual));
        }
    }
}
