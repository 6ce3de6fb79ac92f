using Qmod.Scenes;

namespace Qmod.Detection.Tests;

public class ResourceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void NothingIsAllocatedPerFrameAlarmsIncluded(int threads)
    {
        // Each pass has a new detector and the same frames, so its own allocations would be in all. The runtime's are not.
        long least = long.MaxValue;
        for (int pass = 0; pass < 3; pass++)
        {
            Assert.Equal(2, Watch(threads, out long allocated));
            least = Math.Min(least, allocated);
        }

        Assert.Equal(0, least);
    }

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

    private static int Watch(int threads, out long allocated)
    {
        SceneRenderer renderer = new(Playback.Named("stopping-shake", frames: 105));
        Zone zone = new("half", new Polygon([new(0, 0), new(1, 1), new(0, 1)]));
        Zone[] zones = [zone, zone with { Name = "strict", Part = ZonePart.Feet, Direction = ZoneDirection.Right }];
        using Detector detector = new(320, 240, new DetectorSettings { Threads = threads, Zones = zones });
        byte[] mask = new byte[320 * 240];
        long pooled = detector.PooledBytes;
        int events = 0;
        allocated = 0;
        for (int frame = 0; frame < renderer.Scene.Frames; frame++)
        {
            Vision.FrameView picture = renderer.Render(frame);
            long before = GC.GetAllocatedBytesForCurrentThread();
            events += detector.Process(picture, renderer.TimeOf(frame)).Length;
            foreach (MovingObject subject in detector.Objects)
                detector.RenderMask(subject.Id, mask);
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(pooled, detector.PooledBytes);
        return events;
    }
}
