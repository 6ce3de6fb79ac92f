using Qmod.Detection;
using Qmod.Scenes;
using Qmod.Storage;
using Qmod.Tests;
using Stage = Qmod.Detection.Stage;

namespace Qmod.Service.Tests;

public sealed class LoadSheddingTests : IDisposable
{
    private readonly ServiceBench bench = new();
    private readonly LoadShedder shedder;
    private ServiceConfiguration configuration = new();
    private LoadSample totals;

    public LoadSheddingTests() => shedder = new LoadShedder(bench.Log, bench.Clock);

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(40, false, null, 0)]
    [InlineData(16, true, null, 1)]
    [InlineData(8, true, 224, 2)]
    [InlineData(1, true, 160, 2)]
    public void WorkIsShedInOrderAndSaidOnce(int capacity, bool skipsMasks, int? width, int lines)
    {
        Pass(seconds: 600, capacity);
        Assert.Equal((skipsMasks, width, lines), (shedder.SkipsLaterMasks, shedder.Width, bench.Logged("")));
    }

    [Fact]
    public void FramesLostToBurstsAreNotTheBoardsFault()
    {
        for (int second = 0; second < 60; second++)
        {
            TimeSpan now = TimeSpan.FromSeconds(second);
            shedder.Check(new LoadSample(now, 8 * second, 22 * second, now * 0.7), configuration, 320);
        }

        Assert.Equal((false, null, 0), (shedder.SkipsLaterMasks, shedder.Width, bench.Logged("")));
    }

    [Fact]
    public void WithoutSheddingThereIsOnlyTheAdvice()
    {
        Pass(seconds: 60, capacity: 8);
        configuration = configuration with { ShedsLoad = false };
        Pass(seconds: 60, capacity: 8);
        Assert.Equal((false, null), (shedder.SkipsLaterMasks, shedder.Width));
        Assert.Equal(2, bench.Logged("8 of 30 frames a second. Lower detection.working_width from 320 to 160"));
    }

    [Fact]
    public void ItRecoversInTheOppositeOrderAndWaitsLongerAfterARelapse()
    {
        Pass(seconds: 60, capacity: 6);
        Pass(seconds: 70, capacity: 40);
        Assert.Equal((true, null), (shedder.SkipsLaterMasks, shedder.Width));
        Pass(seconds: 70, capacity: 40);
        Assert.Equal((false, 1, 1), (shedder.SkipsLaterMasks, bench.Logged("back to 320"), bench.Logged("keeps up again")));

        Pass(seconds: 60, capacity: 6);
        Pass(seconds: 200, capacity: 40);
        Assert.Equal(192, shedder.Width);
        Pass(seconds: 50, capacity: 40);
        Assert.Null(shedder.Width);
    }

    [Fact]
    public void AnotherConfiguredWidthGetsAFreshStart()
    {
        Pass(seconds: 60, capacity: 8);
        configuration = configuration with { Detection = new DetectorSettings { WorkingWidth = 160 } };
        Pass(seconds: 60, capacity: 8);
        Assert.Equal((false, null), (shedder.SkipsLaterMasks, shedder.Width));
    }

    [Fact]
    public void AnOpenEventLosesItsLaterMasksAndKeepsItsWidth()
    {
        using SlowBoard board = new();
        using CancellationTokenSource finished = new();
        Scene scene = ServiceBench.Quiet(frames: 320, width: 192) with
        {
            Objects = [new SceneObject { Start = 1, Position = new(0.2f, 0.62f), Velocity = new(30, 0), Size = 0.04f }],
        };
        ServiceOptions options = bench.Options with
        {
            Clock = bench.Clock,
            CreateDetector = (width, height, settings) => new Detector(width, height, settings) { StageObserver = board },
        };
        bench.Configuration = bench.Configuration with { Detection = new DetectorSettings { WorkingWidth = 192 } };
        using (DetectionService service = new(bench.Configuration, options, bench.Log))
        {
            bench.Cameras.Enqueue(new SceneCamera(scene, frame =>
            {
                if (frame % 4 == 1)
                    board.WatchOneFrame();
                bench.Clock.Pass(TimeSpan.FromSeconds(1 / scene.FrameRate));
                if (frame < scene.Frames)
                    return;
                finished.Cancel();
                board.Free();
            }));
            service.Run(finished.Token);
            Assert.Equal(96, service.Status.WorkingWidth);
        }

        EventRecord visit = Assert.Single(bench.Saved).Record;
        Assert.Equal(EndReason.Finished, visit.End!.Reason);
        Assert.InRange(visit.End.Seconds, 7, 12);
        Assert.InRange(visit.LaterMasks[^1].Seconds, 2, 4.5);
    }

    [Theory]
    [InlineData("", 6, 4)]
    [InlineData("", 2, 2)]
    [InlineData("threads = 1", 4, 1)]
    public void TheServicePicksItsThreadsUnlessTheFileDoes(string line, int cores, int threads)
    {
        File.WriteAllText(bench.Scratch["qmod.toml"], $"[detection]\n{line}");
        ServiceConfiguration read = Configuration.ConfigurationLoader.Load(bench.Scratch["qmod.toml"]);
        int used = 0;
        bench.Configuration = bench.Configuration with { Detection = read.Detection, ChoosesThreads = read.ChoosesThreads };
        bench.Options = bench.Options with
        {
            Cores = cores,
            CreateDetector = (width, height, settings) =>
                new Detector(width, height, settings with { Threads = used = settings.Threads }),
        };
        bench.Play(ServiceBench.Quiet(2));
        Assert.Equal((threads, threads), (used, bench.Status.Threads));
    }

    /// <param name="capacity">The frames a second that the board can watch at 320 wide, of the camera's 30.</param>
    private void Pass(int seconds, double capacity)
    {
        for (int second = 0; second < seconds; second++)
        {
            int width = shedder.Width ?? configuration.Detection.WorkingWidth;
            double rate = capacity * 320 * 320 / (width * width);
            int watched = (int)Math.Min(30, rate);
            totals = new LoadSample(totals.Time + TimeSpan.FromSeconds(1), totals.Watched + watched,
                totals.Overtaken + 30 - watched, totals.Idle + TimeSpan.FromSeconds(Math.Max(0, 1 - 30 / rate)));
            bench.Clock.Pass(TimeSpan.FromSeconds(1));
            shedder.Check(totals, configuration, width);
        }
    }

    /// <summary>Holds the detector in each frame until it is let on.</summary>
    private sealed class SlowBoard : IStageObserver, IDisposable
    {
        private readonly SemaphoreSlim arrived = new(0), mayGoOn = new(0);
        private bool isHeld;

        public void Finished(Stage stage)
        {
            if (stage != Stage.Scaling)
                return;
            arrived.Release();
            mayGoOn.Wait(Waiting.Patience);
        }

        public void WatchOneFrame()
        {
            if (isHeld)
                mayGoOn.Release();
            isHeld = arrived.Wait(Waiting.Patience);
        }

        public void Free() => mayGoOn.Release(2);

        public void Dispose()
        {
            arrived.Dispose();
            mayGoOn.Dispose();
        }
    }
}
