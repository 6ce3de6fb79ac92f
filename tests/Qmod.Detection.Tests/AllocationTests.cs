using Qmod.Scenes;

namespace Qmod.Detection.Tests;

/// <summary>The whole process is counted, so that the worker threads are. No other test may run meanwhile.</summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public class AllocationTests
{
    private const int Frames = 105, MostPasses = 8;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void NothingIsAllocatedPerFrameAlarmsIncluded(int threads)
    {
        // Each pass has a new detector and the same frames, so its own allocations come in the same frame of each.
        // Those of the runtime and of the test runner do not.
        HashSet<int> allocating = [.. Enumerable.Range(0, Frames)];
        for (int pass = 0; pass < MostPasses && allocating.Count > 0; pass++)
            allocating.IntersectWith(FramesThatAllocate(threads));
        Assert.Empty(allocating);
    }

    private static List<int> FramesThatAllocate(int threads)
    {
        SceneRenderer renderer = new(Playback.Named("stopping-shake", frames: Frames));
        Zone zone = new("half", new Polygon([new(0, 0), new(1, 1), new(0, 1)]));
        Zone[] zones = [zone, zone with { Name = "strict", Part = ZonePart.Feet, Direction = ZoneDirection.Right }];
        using Detector detector = new(320, 240, new DetectorSettings { Threads = threads, Zones = zones });
        byte[] mask = new byte[320 * 240];
        long pooled = detector.PooledBytes;
        List<int> allocating = [];
        int events = 0;
        for (int frame = 0; frame < Frames; frame++)
        {
            Vision.FrameView picture = renderer.Render(frame);
            long before = GC.GetTotalAllocatedBytes(precise: true);
            events += detector.Process(picture, renderer.TimeOf(frame)).Length;
            foreach (MovingObject subject in detector.Objects)
                detector.RenderMask(subject.Id, mask);
            if (GC.GetTotalAllocatedBytes(precise: true) != before)
                allocating.Add(frame);
        }

        Assert.Equal(2, events);
        Assert.Equal(pooled, detector.PooledBytes);
        return allocating;
    }
}
