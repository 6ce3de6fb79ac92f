namespace Qmod.Capture.Tests;

public sealed class VideoTests : IDisposable
{
    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData("-c:v libx264 -bf 2 -qp 1", "-a: $(b) 100%d.mp4")]
    [InlineData("-c:v ffv1 -pix_fmt yuv420p10le", "deep.mkv")]
    [InlineData("-c:v libx264 -qp 1", "no-times.h264")]
    [InlineData("-c:v mpeg2video -q:v 1", "late-start.ts")]
    public void EveryFrameComesOnceAndInOrder(string encoding, string name)
    {
        List<Seen> frames = Read(workshop.Ffmpeg($"{Workshop.Counting(40)} {encoding}", name));

        Assert.Equal(40, frames.Count);
        Assert.All(frames, (frame, i) => Assert.InRange(frame.Corner, 19 + 2 * i, 21 + 2 * i));
        Assert.All(frames, (frame, i) => Assert.Equal(i / 25.0, frame.Time.TotalSeconds, 3));
    }

    [Fact]
    public void AVariableRateKeepsItsFramesAndTheirTimes()
    {
        int[] kept = [0, 1, 2, 9, 10, 30, 31];
        string select = string.Join('+', kept.Select(n => $"eq(n\\,{n})"));

        List<Seen> frames = Read(workshop.Ffmpeg($"{Workshop.Counting(40)} -vf select={select} -c:v ffv1", "gaps.mkv"));

        Assert.Equal(
            kept.Select(n => (20 + 2 * n, 40.0 * n)), frames.Select(frame => ((int)frame.Corner, frame.Time.TotalMilliseconds)));
    }

    [Theory]
    [InlineData("-c:v mjpeg", "a.mjpeg", true)]
    [InlineData("-c:v libx264", "a.h264", false)]
    [InlineData("-c:v libx264", "a.mp4", false)]
    [InlineData("-pix_fmt yuv420p", "a.y4m", false)]
    public void AGivenRateReplacesTheRecordingsOwn(string encoding, string name, bool isUntimed)
    {
        string path = workshop.Ffmpeg($"{Workshop.Counting(5)} {encoding}", name);
        using Recording plain = Recording.Open(path, new RecordingOptions(), Cancellation);
        using Recording forced = Recording.Open(path, new RecordingOptions { ForcedRate = 10 }, Cancellation);

        Assert.Equal((isUntimed, false), (plain.IsRateAssumed, forced.IsRateAssumed));
        Assert.Equal([0, 100, 200, 300, 400], Read(forced).Select(frame => frame.Time.TotalMilliseconds));
    }

    [Theory]
    [InlineData(new double[] { 500, 540, 600 }, new double[] { 0, 40, 100 })]
    [InlineData(new double[] { 0, 0.001, 0.002 }, new double[] { 0, 100, 200 })]
    [InlineData(new double[] { 900, 940, 0, 40 }, new double[] { 0, 40, 140, 180 })]
    [InlineData(new double[] { 0, 1e11, 1e11 + 40 }, new double[] { 0, 100, 140 })]
    [InlineData(new double[] { 0, 0, 0, 300 }, new double[] { 0, 100, 200, 300 })]
    public void StampsThatAreNotCredibleGiveWayToTheRate(double[] stamps, double[] expected)
    {
        Timeline timeline = new() { FramesPerSecond = 10 };

        Assert.Equal(expected, stamps.Select(stamp =>
        {
            timeline.Advance(TimeSpan.FromMilliseconds(stamp));
            return timeline.Time.TotalMilliseconds;
        }).ToArray());
    }

    [Fact]
    public void JoinedRecordingsKeepOneSizeAndAnAdvancingTime()
    {
        byte[] Part(string size) =>
            File.ReadAllBytes(workshop.Ffmpeg($"{Workshop.Counting(10, size)} -c:v libx264", size + ".ts"));

        List<Seen> frames = Read(workshop.Write("joined.ts", [.. Part("64x48"), .. Part("96x64")]));

        Assert.Equal(20, frames.Count);
        Assert.Single(frames.DistinctBy(frame => frame.Width));
        Assert.All(frames.Zip(frames.Skip(1)), pair => Assert.True(pair.Second.Time > pair.First.Time));
    }

    [Fact]
    public void AnOldFfmpegIsTriedWithItsOwnOption()
    {
        using VideoRecording video =
            new(workshop.Ffmpeg(Workshop.Counting(10), "a.mp4"), new(), Cancellation, StandIn("old-ffmpeg.sh"));

        Assert.Equal(10, video.FrameCount);
        Assert.Equal(10, Read(video).Count);
    }

    [Theory]
    [InlineData("a.mp4", "-c:v mjpeg", "is damaged")]
    [InlineData("a.mp4", "-c:v mjpeg -movflags faststart", "is truncated")]
    [InlineData("a.mkv", "-c:v mjpeg", "is truncated")]
    public void ATruncatedVideoIsAnError(string name, string encoding, string words)
    {
        byte[] whole = File.ReadAllBytes(workshop.Ffmpeg($"{Workshop.Counting(50)} {encoding}", name));

        Fails(words, () => Read(workshop.Write(name, whole[..(whole.Length * 2 / 3)])));
    }

    [Fact]
    public void AnFfmpegThatLacksAnOptionIsRunWithoutIt()
    {
        string program = workshop.Write("old-ffmpeg", """
            #!/bin/sh
            case "$*" in *-fps_mode*)
              echo "[debug] Reading option '-fps_mode' ...Unrecognized option 'fps_mode'." >&2
              echo "[fatal] Error splitting the argument list: Option not found" >&2
              exit 1
            esac
            exec ffmpeg "$@"
            """u8.ToArray());
        File.SetUnixFileMode(program, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        using VideoRecording recording =
            new(workshop.Ffmpeg($"{Workshop.Counting(5)} -c:v ffv1", "a.mkv"), new(), Cancellation, program);

        Assert.Equal(5, Read(recording).Count);
    }

    [Fact]
    public void WhatCannotBeDecodedIsNamed()
    {
        Fails("is not a video", () => Read(workshop.Write("notes.mp4", "some notes"u8.ToArray())));
        Fails("no video stream", () => Read(workshop.Ffmpeg("-f lavfi -i sine=d=0.1", "sound.wav")));
        Fails("too large", () => Read(workshop.Ffmpeg($"{Workshop.Counting(1, "9000x16")} -c:v ffv1", "wide.mkv")));
        Fails("apt install ffmpeg", () => new VideoRecording("a.mp4", new(), Cancellation, workshop["ffmpeg"]).Dispose());
    }
}
