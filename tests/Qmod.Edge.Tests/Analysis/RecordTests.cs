using Qmod.Capture;
using Qmod.Scenes;
using Qmod.Service;
using Qmod.Service.Tests;
using Qmod.Vision;

namespace Qmod.Edge.Tests.Analysis;

public class RecordTests : AnalysisTest
{
    private static readonly Scene Footage = ServiceBench.Quiet(20_000) with { Noise = 3 };

    private readonly SceneRenderer renderer = new(Footage);

    [Fact]
    public void WithNoServiceTheCameraIsOpenedAndWhatCameBeforeAFaultIsKept()
    {
        WriteScene(Footage with { Frames = 8 });
        string configuration = WriteText("qmod.toml", "camera.source = 'scene.y4m'\nservice.socket = 'none'\n");

        (int status, _, string error) = Run("record", At("a.mp4"), "--lossless", "--config", configuration);

        Assert.Equal(1, status);
        Assert.Matches("Recorded 8 frames.*\nqmod: The recording ended early.*has ended", error);
        Assert.Equal(Enumerable.Range(0, 8).Select(frame => (LumaOf(frame), 50 * frame)), Read(At("a.mp4")));
        AssertRefused(2, "exists already", "record", At("a.mp4"), "--config", configuration);
        AssertRefused(2, ".mkv or .mp4", "record", At("a.gif"), "--config", configuration);
    }

    [Fact]
    public void TheServiceHandsOverEveryFrameWithItsTime()
    {
        using ServiceBench bench = new();
        bench.Cameras.Enqueue(new SceneCamera(Footage, _ => Thread.Sleep(10)));
        bench.Start();

        (int status, _, string error) = Run(
            "record", At("a.mkv"), "--seconds", "0.32", "--lossless", "--config", WriteText("qmod.toml", ""),
            "--socket", bench.Configuration.Socket!);

        Assert.True(status == 0, error);
        List<(string Luma, int)> recorded = Read(At("a.mkv"));
        int first = Enumerable.Range(0, (int)Footage.Frames).First(frame => LumaOf(frame) == recorded[0].Luma);
        Assert.Equal(Enumerable.Range(0, 7).Select(frame => (LumaOf(first + frame), 50 * frame)), recorded);
    }

    [Fact]
    public void ASlowReaderLosesFramesAndIsToldHowMany()
    {
        FrameTap tap = new();
        void Offer(int second) => tap.Offer(FrameView.Packed(PixelFormat.Grey, 1, 1, [0]), TimeSpan.FromSeconds(second));
        Offer(-1);
        Assert.Equal((true, false), (tap.TryOpen(), tap.TryOpen()));
        for (int second = 0; second < 100; second++)
            Offer(second);

        int taken = 0;
        while (tap.Take(TimeSpan.Zero) is { } frame)
            Assert.Equal(taken++, frame.Time.TotalSeconds);
        Offer(100);

        Assert.InRange(taken, 1, 99);
        Assert.Equal(100 - taken, tap.Take(TimeSpan.Zero)!.Value.Lost);
    }

    [Fact]
    public void ItTakesNoRoomThatTheServiceWouldMakeByRemovingVisits()
    {
        WriteScene(Footage with { Frames = 8 });
        string configuration = WriteText("qmod.toml", """
            camera.source = 'scene.y4m'
            service.socket = 'none'
            storage = { directory = '.', min_free_megabytes = 9_000_000 }
            """);

        AssertRefused(1, "another disk", "record", At("a.mkv"), "--config", configuration);
        Assert.False(File.Exists(At("a.mkv")));
    }

    private static string Luma(FrameView frame) =>
        Convert.ToHexString(System.IO.Hashing.XxHash64.Hash(frame.First.Bytes[..(frame.Width * frame.Height)]));

    private static List<(string Luma, int Milliseconds)> Read(string path)
    {
        // The camera's turn is in the video already, and must not be made again.
        using Recording recording = Recording.Open(path, new RecordingOptions { Orientation = new(1, Flip.None) });
        List<(string, int)> frames = [];
        while (recording.TryRead(out FrameView frame, out TimeSpan time, CancellationToken.None))
            frames.Add((Luma(frame), (int)Math.Round(time.TotalMilliseconds)));
        return frames;
    }

    private string LumaOf(int frame) => Luma(renderer.Render(frame));
}
