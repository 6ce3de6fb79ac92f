using Qmod.Scenes;

namespace Qmod.Detection.Tests;

public class ResourceTests
{
    [Fact]
    public void ResultsAreIdenticalForAnyNumberOfThreads()
    {
        Scene scene = Playback.Named("entry-shake+foliage", frames: 50);
        Playback alone = Playback.Of(scene), shared = Playback.Of(scene, new DetectorSettings { Threads = 3 });
        Assert.NotEmpty(alone.Masks);
        Assert.Equal(alone.Statistics, shared.Statistics);
        Assert.Equal(alone.Masks, shared.Masks);
    }

    [Fact]
    public void ThePoolsFor1080pInputStayUnder14Megabytes()
    {
        using Detector detector = new(1920, 1080, new DetectorSettings());
        Assert.InRange(detector.PooledBytes, 1, 14 << 20);
    }

    [Fact]
    public void TheWindowsLengthDoesNotChangeWhatAQuietSceneGives()
    {
        SceneRenderer renderer = new(Playback.Named("quiet-pan", frames: 40));
        using Detector brief = new(320, 240, new DetectorSettings(), FittedParameters.BuiltIn, windowLength: 8),
            usual = new(320, 240, new DetectorSettings());
        for (int frame = 0; frame < renderer.Scene.Frames; frame++)
        {
            brief.Process(renderer.Render(frame), renderer.TimeOf(frame));
            usual.Process(renderer.Render(frame), renderer.TimeOf(frame));
            Assert.Equal(usual.Statistics, brief.Statistics);
        }
    }

    [Fact]
    public void UnderAFixedCameraOnlyWhatHasChangedIsWorkedOn()
    {
        SceneRenderer renderer = new(Playback.Named("parked-still", frames: 50));
        using Detector detector = new(320, 240, new DetectorSettings());
        for (int frame = 0; frame < renderer.Scene.Frames; frame++)
            detector.Process(renderer.Render(frame), renderer.TimeOf(frame));

        Assert.Equal(1, detector.Objects.Length);
        Assert.InRange(detector.Changed.Bands.ToArray().Sum(band => band.Area), 1, 80 * 60 / 4);
    }

    [Theory]
    [InlineData(15, 15)]
    [InlineData(20, 20)]
    [InlineData(30, 15)]
    [InlineData(60, 20)]
    public void FramesThatComeVerySoonArePassedOver(int rate, int analysed)
    {
        SceneRenderer renderer = new(Playback.Named("quiet-shake") with { FrameRate = rate });
        using Detector detector = new(320, 240, new DetectorSettings());
        Assert.Equal(analysed, Enumerable.Range(0, rate + 1).Count(frame =>
        {
            detector.Process(renderer.Render(frame), renderer.TimeOf(frame));
            return detector.WasMeasured;
        }));
    }
}
