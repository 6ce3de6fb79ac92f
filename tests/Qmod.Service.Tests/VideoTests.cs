using Qmod.Configuration;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>The real ffmpeg encodes, and ffprobe says what a player would find. The camera gives 4 frames a second.</summary>
public sealed class VideoTests : IDisposable
{
    private const string Video = "[video]\nenabled = true\n";

    private static readonly Visitor First = new(1, null, IsMoving: true), Second = First with { Id = 2 };

    private readonly Yard yard = new();

    public void Dispose() => yard.Close();

    [Fact]
    public void OverlappingEventsEachGetAVideoWithItsMarginsFromOneEncoder()
    {
        yard.Ffmpeg = StandIn($"echo run >>{yard.Scratch["runs"]}");
        yard.Start(Video);
        yard.Watch(6);
        yard.See(First);
        Waiting.Until(() => File.Exists(yard.Scratch["runs"]));
        yard.Watch(4.75);
        yard.See(First, Second);
        yard.See(Second);
        yard.Watch(1.5);
        yard.See();
        yard.Watch(4);
        AwaitVideos(2);

        (double[] first, double[] second) = (FrameTimes(1), FrameTimes(2));
        Assert.Equal(Enumerable.Range(0, first.Length).Select(number => number / 4.0), first);
        Assert.InRange(first[^1], 3 + 5.25 + 2 - 0.25, 3 + 5.25 + 2 + 1);
        Assert.Equal(0, second[0]);
        Assert.InRange(second[^1], 3 + 2 + 2 - 0.25, 1 + 3 + 2 + 2);
        Assert.Single(File.ReadAllLines(yard.Scratch["runs"]));

        double[] joined = FrameTimes(Assert.Single(yard.Visits).Video!);
        Assert.Equal(Enumerable.Range(0, joined.Length).Select(number => number / 4.0), joined);
        Assert.InRange(joined[^1], 3 + 7 + 2 - 0.25, 3 + 7 + 2 + 1);
    }

    [Fact]
    public void AVisitPlaysAsOneVideoWithItsPauseCutShort()
    {
        yard.Listener.Filter = new VisitFilter(Confirmed: false);
        yard.Ffmpeg = StandIn($"echo run >>{yard.Scratch["runs"]}");
        yard.Start(Video);
        foreach (int number in (int[])[1, 2])
        {
            yard.Watch(6);
            yard.See(First with { Id = number });
            Waiting.Until(() => File.Exists(yard.Scratch["runs"]) && File.ReadAllLines(yard.Scratch["runs"]).Length == number);
            yard.Watch(1);
            yard.See();
            yard.Watch(4);
            AwaitVideos(number);
            Assert.Equal(number == 1 ? EventLayout.Video : EventLayout.VisitVideo, Path.GetFileName(yard.Visits[0].Video));
        }

        double[] joined = FrameTimes(Assert.Single(yard.Visits).Video!);
        Assert.Equal(FrameTimes(1).Length + FrameTimes(2).Length, joined.Length);
        Assert.All(joined.Zip(joined.Skip(1), (before, after) => after - before), step => Assert.InRange(step, 0.2, 3));

        Assert.DoesNotContain(yard.Listener.Heard, IsOfVisit);
        yard.Wait(20);
        Waiting.Until(() => yard.Listener.Heard.Any(IsOfVisit));
        Assert.Equal("video of visit 1: visit.mp4", Assert.Single(yard.Listener.Heard, IsOfVisit));
        Assert.Equal(joined, FrameTimes(yard.Visits[0].Video!));
        Assert.All([PathOf(1), PathOf(2), yard.Visits[0].Video!], video => Assert.True(VideoProbe.HasIndex(video)));
    }

    [Fact]
    public void AVisitsVideoIsToldOnlyOnceItsLastMarginIsIn()
    {
        yard.Listener.Filter = VisitFilter.Everything with { Confirmed = false };
        yard.Start($"{Video}after = 6\n[visits]\npause = 1");
        yard.See(First);
        yard.See();
        yard.Watch(3);
        Waiting.Until(() => yard.Listener.Visits.Any(notice => notice.Stage == VisitStage.End));
        Assert.DoesNotContain(yard.Listener.Heard, IsOfVisit);
        yard.Watch(4);
        Waiting.Until(() => yard.Listener.Heard.Contains("video of visit 1: video.mp4"));
        Assert.InRange(FrameTimes(1)[^1], 6, 7.5);
    }

    [Fact]
    public void AVideoIsAsLongAsItsEvent()
    {
        yard.Start(Video);
        yard.See(First);
        yard.Watch(1.5);
        Waiting.Until(() => yard.Saved[0].Files.Video is not null);
        yard.Watch(130);
        yard.See();
        yard.Watch(3);
        AwaitVideos(1);
        Assert.InRange(VideoProbe.Numbers(PathOf(1), "format=duration")[0], 133, 136);
    }

    [Fact]
    public void AVideoStopsAtTheLengthThatIsSet()
    {
        yard.Start($"{Video}max_length = 6");
        yard.Watch(4);
        yard.See(First);
        yard.Watch(8);
        AwaitVideos(1);
        Assert.InRange(FrameTimes(1)[^1], 5.5, 6);
    }

    [Theory]
    [InlineData(0, 0, 5)]
    [InlineData(0, 4096, 5)]
    [InlineData(150, 0, 4)]
    public void AVideoThatAPowerCutEndsPlaysAndGetsItsIndexAtTheNextStart(int lostBytes, int zeros, int seconds)
    {
        yard.Start($"{Video}before = 0");
        yard.See(First);
        yard.Watch(5.5);
        Waiting.Until(() => yard.Saved[0].Files.Video is not null);
        VideoProbe.AwaitFile(PathOf(1), () => FrameTimes(1).Length == 20);
        byte[] growing = File.ReadAllBytes(PathOf(1));
        yard.Start("", whileStopped: () =>
        {
            File.WriteAllBytes(PathOf(1), [.. growing[..^lostBytes], .. new byte[zeros]]);
            Assert.False(VideoProbe.HasIndex(PathOf(1)));
            Assert.InRange(FrameTimes(1).Length, 4 * seconds, 20);
        });
        Assert.True(VideoProbe.HasIndex(PathOf(1)));
        Assert.Equal(Enumerable.Range(0, 4 * seconds).Select(number => number / 4.0), FrameTimes(1));
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    [InlineData("STOP")]
    public void AnotherEncoderTakesUpWhereOneDiedOrHung(string signal)
    {
        string runs = yard.Scratch["runs"];
        yard.Ffmpeg = StandIn($"echo $$ >>{runs}");
        yard.EncoderPatience = TimeSpan.FromSeconds(4);

        // So much is held in memory that no frame is lost, however far the clock outruns the encoders.
        yard.Start($"{Video}before = 60\nsize = 64");
        yard.See(First);
        yard.Watch(1.25);
        Waiting.Until(() => yard.Saved[0].Files.Video is not null);
        string first = File.ReadAllLines(runs)[0];
        Assert.Equal(0, Programs.Run("sh", "-c", $"kill -{signal} {first}").Status);
        yard.Watch(10);
        yard.See();
        yard.Watch(3);

        // A hang shows only once the encoder's thread has caught up, which may be after the last frame.
        Waiting.Until(() =>
        {
            yard.Wait(signal == "STOP" ? 0.25 : 0);
            return !Directory.Exists($"/proc/{first}");
        });
        AwaitVideos(1);

        double[] times = FrameTimes(1);
        Assert.All(times.Zip(times.Skip(1), (before, after) => after - before), step => Assert.InRange(step, 0.24, 0.26));
        Assert.InRange(times[^1], 13.5, 15);
        Assert.True(VideoProbe.HasIndex(PathOf(1)));
        Assert.Null(yard.Service.Status.Integrations[^1].Problem);
    }

    [Theory]
    [InlineData(false, 4)]
    [InlineData(true, 32)]
    public void AnEncoderThatIsOnlySlowGetsLongerThanOneThatStandsStill(bool isWorking, int seconds)
    {
        EncoderWatch watch = new(TimeSpan.FromSeconds(4), origin: TimeSpan.Zero);
        bool IsHung(int second) => watch.IsHung(TimeSpan.FromSeconds(second), () => isWorking);
        Assert.DoesNotContain(Enumerable.Range(0, 100), IsHung);
        watch.Offer(TimeSpan.Zero);
        Assert.Equal(100 + seconds + 1, Enumerable.Range(100, 100).First(IsHung));
    }

    [Fact]
    public void AVideoThatOutgrowsTheQuotaIsCutShortWithNoStorageFault()
    {
        yard.Start($"storage.max_megabytes = 0.1\nstorage.later_masks = 0\n{Video}before = 60\nsize = 64");
        yard.See(First);
        Waiting.Until(() =>
        {
            yard.Watch(0.25);
            return yard.Service.Status.Integrations[^1].Problem?.Contains("cut short") == true;
        });
        yard.Watch(30);
        yard.See();
        yard.Watch(3);
        AwaitVideos(1);
        Assert.DoesNotContain(yard.Listener.Heard, heard => heard.StartsWith("fault storage", StringComparison.Ordinal));
        Assert.Contains("Raise storage.max_megabytes", yard.Service.Status.Integrations[^1].Problem);
        Assert.True(VideoProbe.HasIndex(PathOf(1)));
    }

    [Theory]
    [InlineData(2, 64, 32)]
    [InlineData(0.75, 48, 64)]
    public void PixelsThatAreNotSquareAreMadeSo(double aspect, double width, double height)
    {
        (yard.Side, yard.PixelAspect) = (64, aspect);
        yard.Start(Video);
        yard.See(First);
        yard.See();
        yard.Watch(3);
        AwaitVideos(1);
        Assert.Equal([width, height], VideoProbe.Numbers(PathOf(1), "stream=width,height"));
    }

    [Fact]
    public void TheLargestSizeNeedsNoOtherSetting()
    {
        VideoSettings settings = ConfigurationLoader.Parse($"{Video}size = 1920", "qmod.toml", chips: []).Video!;
        FrameView frame = FrameView.Packed(PixelFormat.Grey, 1920, 1080, new byte[1920 * 1080]);
        using FrameRing ring = new(settings with { Before = TimeSpan.Zero, FramesPerSecond = 1 }, frame);
        Assert.Equal((1920, 1080), (ring.Width, ring.Height));
    }

    [Fact]
    public void ASlowEncoderLosesOnlyVideoFramesAndTheRestKeepTheirTimes()
    {
        // Frames this large fill the pipe.
        yard.Side = 320;
        yard.Ffmpeg = StandIn($"touch {yard.Scratch["begun"]}; until [ -e {yard.Scratch["go"]} ]; do sleep 0.05; done");
        yard.Start($"{Video}before = 0\nfps = 4");
        yard.See(First);
        Waiting.Until(() => File.Exists(yard.Scratch["begun"]));
        yard.Watch(25);
        Assert.Equal(0, yard.Service.Status.DroppedFrames);
        File.WriteAllText(yard.Scratch["go"], "");
        Waiting.Until(() => yard.Service.Status.Integrations[^1].Dropped > 0);
        yard.See();
        yard.Wait(5);
        AwaitVideos(1);
        Assert.InRange(yard.Service.Status.Integrations[^1].Dropped, 10, 100);

        double[] times = FrameTimes(1);
        Assert.True(times.Length < 90 && times[^1] > 22, $"{times.Length} frames, up to {times[^1]} s");
    }

    [Fact]
    public void WithoutFfmpegEventsAreSavedAndTheStatusSaysWhy()
    {
        yard.Ffmpeg = yard.Scratch["absent"];
        yard.Start(Video);
        yard.See(First);
        Waiting.Until(() => yard.Service.Status.Integrations[^1].Problem?.Contains("apt install ffmpeg") == true);
        Assert.Equal((EventLayout.Best, null), (yard.Saved[0].Files.Best, yard.Saved[0].Files.Video));
    }

    [Fact]
    public void VideoIsOnUnlessItIsSwitchedOff()
    {
        yard.FilmsUnasked = true;
        yard.Start("");
        yard.See(First);
        yard.See();
        yard.Watch(3);
        AwaitVideos(1);
        yard.Reload("video.enabled = false");
        Assert.DoesNotContain(yard.Service.Status.Integrations, each => each.Name == VideoSettings.Name);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WithoutAnEncoderNothingIsSaidUnlessVideoWasAskedFor(bool hasOtherEncoders)
    {
        (yard.FilmsUnasked, yard.Ffmpeg) = (true, hasOtherEncoders ? Script("echo Encoders: mpeg4") : yard.Scratch["absent"]);
        yard.Start("");
        yard.See(First);
        Waiting.Until(() => yard.Service.Status.Integrations.All(each => each.Name != VideoSettings.Name));
        Assert.Empty(yard.Service.Status.Faults);
        Assert.Null(Assert.Single(yard.Saved).Files.Video);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AnEncoderThatNeverWorksIsAProblemAndAnnouncesNoVideo(int status)
    {
        yard.Ffmpeg = StandIn($"exit {status}");
        yard.Start(Video);
        yard.See(First);
        yard.See();
        yard.Watch(5);
        Waiting.Until(() => yard.Service.Status.Integrations[^1].Problem?.Contains("ffmpeg ended") == true);
        Assert.DoesNotContain("video", yard.Listener.Heard);
    }

    [Fact]
    public void AReloadThatLeavesAnEncoderWithoutFramesIsNoProblem()
    {
        string runs = yard.Scratch["runs"];
        bool HasRun(int times) => File.Exists(runs) && File.ReadAllLines(runs).Length == times;
        yard.Ffmpeg = StandIn($"echo run >>{runs}; cat >/dev/null; exit 0");
        yard.Start(Video);
        yard.See(First);
        Waiting.Until(() => HasRun(1));
        yard.Reload($"{Video}size = 64");
        yard.Watch(0.25);
        Waiting.Until(() => HasRun(2));
        Assert.Null(yard.Service.Status.Integrations[^1].Problem);
    }

    private static bool IsOfVisit(string heard) => heard.StartsWith("video of visit", StringComparison.Ordinal);

    private void AwaitVideos(int count) => Waiting.Until(() => yard.Listener.Heard.Count(heard => heard == "video") == count);

    private string PathOf(long sequence) => Path.Combine(
        EventLayout.Folder(yard.Scratch["store"], sequence), yard.Saved.Single(each => each.Sequence == sequence).Files.Video!);

    private string StandIn(string beforeEncoding) =>
        Script($"case \"$*\" in *pipe:0*) {beforeEncoding};; esac\nexec ffmpeg \"$@\"");

    private string Script(string text)
    {
        string path = yard.Scratch["ffmpeg"];
        File.WriteAllText(path, $"#!/bin/sh\n{text}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return path;
    }

    private double[] FrameTimes(long sequence) => FrameTimes(PathOf(sequence));

    private static double[] FrameTimes(string video) => VideoProbe.FrameTimes(video);
}
