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
    public void ThePoolsFor1080pInputStayUnder18Megabytes()
    {
        using Detector detector = new(1920, 1080, new DetectorSettings());
        Assert.InRange(detector.PooledBytes, 1, 18 << 20);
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
    public void TheShortcutsDelayNoAlarmInAStillScene()
    {
        SceneRenderer renderer = new(Playback.Named("entry-still"));
        using Detector thorough = new(320, 240, new DetectorSettings(), FittedParameters.BuiltIn, takesShortcuts: false),
            usual = new(320, 240, new DetectorSettings());
        for (int frame = 0; frame < renderer.Scene.Frames && thorough.Objects.IsEmpty; frame++)
        {
            thorough.Process(renderer.Render(frame), renderer.TimeOf(frame));
            usual.Process(renderer.Render(frame), renderer.TimeOf(frame));
            Assert.Equal(thorough.Statistics, usual.Statistics);
        }

        Assert.Equal(1, usual.Objects.Length);
    }
}
