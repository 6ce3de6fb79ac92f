using System.Diagnostics;
using System.Globalization;
using Qmod.Storage;
using Qmod.Tests;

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
    }

    [Fact]
    public void AVideoStopsAtItsLongestAndPlaysWhereverItIsCutOff()
    {
        yard.Ffmpeg = StandIn($"touch {yard.Scratch["begun"]}");
        yard.Start($"{Video}max_length = 6");
        yard.Watch(4);
        yard.See(First);
        Waiting.Until(() => File.Exists(yard.Scratch["begun"]));
        yard.Watch(8);
        AwaitVideos(1);
        Assert.InRange(FrameTimes(1)[^1], 5.5, 6);

        using (FileStream file = File.OpenWrite(PathOf(1)))
            file.SetLength(file.Length - 150);
        Assert.InRange(FrameTimes(1)[^1], 3.5, 5.5);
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

        // The clock must not run on before the encoder has, or it would be ended as hung.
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

    private void AwaitVideos(int count) => Waiting.Until(() => yard.Listener.Heard.Count(heard => heard == "video") == count);

    private string PathOf(long sequence) => Path.Combine(
        EventLayout.Folder(yard.Scratch["store"], sequence), yard.Saved.Single(each => each.Sequence == sequence).Files.Video!);

    private string StandIn(string beforeEncoding)
    {
        string path = yard.Scratch["ffmpeg"];
        File.WriteAllText(path, $"#!/bin/sh\ncase \"$*\" in *pipe:0*) {beforeEncoding};; esac\nexec ffmpeg \"$@\"\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        return path;
    }

    private double[] FrameTimes(long sequence) => FrameTimes(PathOf(sequence));

    private static double[] FrameTimes(string video)
    {
        string[] arguments = ["-v", "quiet", "-show_entries", "frame=pts_time", "-of", "default=nw=1:nk=1", video];
        using Process probe = Process.Start(new ProcessStartInfo("ffprobe", arguments) { RedirectStandardOutput = true })!;
        return [.. probe.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
    }
}
