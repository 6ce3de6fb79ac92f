using System.Text;

namespace Qmod.Capture.Tests;

public sealed class Y4mTests : IDisposable
{
    private const string Header = "YUV4MPEG2 W16 H16 F10:1 Cmono\n";

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData("A16:11", 0, 16.0 / 11)]
    [InlineData("A2:1", 1, 0.5)]
    [InlineData("A0:0", 0, 1)]
    [InlineData("A9999:1", 0, 1)]
    [InlineData("Awide", 0, 1)]
    public void ThePixelsShapeIsKeptAndTurnsWithThePicture(string field, int quarterTurns, double aspect)
    {
        using Recording recording = Recording.Open(
            Write($"YUV4MPEG2 W16 H16 Cmono {field}\n{Frame('a')}"),
            new RecordingOptions { Orientation = new Orientation(quarterTurns, Flip.None) },
            TestContext.Current.CancellationToken);
        Assert.True(recording.TryRead(out Vision.FrameView frame, out _, TestContext.Current.CancellationToken));
        Assert.Equal(aspect, frame.PixelAspect);
    }

    [Theory]
    [InlineData("yuv420p", PixelFormat.Yuv420)]
    [InlineData("yuv422p", PixelFormat.Yuv422)]
    [InlineData("yuv444p", PixelFormat.Yuv444)]
    [InlineData("yuva444p", PixelFormat.Yuv444)]
    [InlineData("yuv411p", PixelFormat.Grey)]
    [InlineData("gray", PixelFormat.Grey)]
    public void ReadsWhatFfmpegWritesAtAnOddSize(string colours, PixelFormat expected)
    {
        string path = workshop.Ffmpeg($"{Workshop.Counting(5)} -s 35x21 -strict -1 -pix_fmt {colours}", "a.y4m");
        using Recording recording = Recording.Open(path, cancellation: Cancellation);

        List<Seen> frames = Read(recording);

        Assert.Equal(5, recording.FrameCount);
        Assert.Equal(Enumerable.Repeat((expected, 35, 21), 5), frames.Select(frame => (frame.Format, frame.Width, frame.Height)));
        Assert.All(frames.Zip(frames.Skip(1)), pair => Assert.InRange(pair.Second.Corner - pair.First.Corner, 2, 3));
    }

    [Theory]
    [InlineData("F30000:1001", 0.0667333)]
    [InlineData("F0:0", 0.08)]
    [InlineData("F1000000:1", 0.08)]
    [InlineData("F1:999999999999", 0.08)]
    [InlineData("Ip A1:1 XYSCSS=MONO", 0.08)]
    [InlineData("F5:1\r", 0.4)]
    public void TimesFollowTheFrameRate(string fields, double thirdFrameSeconds)
    {
        List<Seen> frames = Read(
            Write($"YUV4MPEG2 W16 H16 Cmono {fields}\n{Frame('a')}FRAME Ip\n{new string('b', 256)}{Frame('c')}"));

        Assert.Equal("abc", string.Concat(frames.Select(frame => (char)frame.Corner)));
        Assert.Equal(thirdFrameSeconds, frames[2].Time.TotalSeconds, 6);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(Header, "no frames")]
    [InlineData("YUV4MPEG2 W16 H1", "cut short")]
    [InlineData(Header + "FRA", "truncated in frame 0")]
    [InlineData(Header + "FRAME\nabc", "truncated in frame 0")]
    [InlineData(Header + "garbage", "frame 0 is not where")]
    [InlineData("YUV4MPEG2 W16\n", "no height")]
    [InlineData("YUV4MPEG2 W-16 H16\n", "not a usable number")]
    [InlineData("YUV4MPEG2 W8 H8\n", "8x8 is too small")]
    [InlineData("YUV4MPEG2 W8192 H8192\n", "too large")]
    [InlineData("YUV4MPEG2 W4294967312 H4294967312\n", "too large")]
    [InlineData("YUV4MPEG2 W16 H16 C420p10\n", "-pix_fmt yuv420p")]
    public void BadInputGetsOneLine(string content, string words) => Fails(words, () => Read(Write(content)));

    [Fact]
    public void FramesBeforeATruncationAreDelivered()
    {
        using Recording recording = Recording.Open(Write(Header + Frame('a') + Frame('b')[..100]), cancellation: Cancellation);

        Assert.Single(Read(recording, 1));
        Fails("truncated in frame 1", () => Read(recording));
    }

    [Fact]
    public void WhatIsNoRecordingIsNamed()
    {
        Fails("no such file", () => Read(workshop["missing.y4m"]));
        Fails("camera.source", () => Read("/dev/video99"));
        Assert.DoesNotContain(
            "secret", Fails("camera.source", () => Read("rtsp://me:secret@camera.invalid/")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task APipeGivesEachFrameAtOnceAndAWaitCanBeCancelled()
    {
        string path = workshop.Pipe("pipe");
        Task<Recording> opening = Task.Run(() => Recording.Open(path, cancellation: Cancellation), Cancellation);
        await using FileStream writer = new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        foreach (char letter in Header + Frame('a'))
            writer.WriteByte((byte)letter);
        using Recording recording = await opening;

        Assert.Null(recording.FrameCount);
        Assert.Equal((byte)'a', Read(recording, 1)[0].Corner);
        using CancellationTokenSource soon = new(100);
        Assert.False(recording.TryRead(out _, out _, soon.Token));
    }

    [Fact]
    public void ReadingAllocatesNothing()
    {
        using Recording recording = Recording.Open(
            Write(Header + string.Concat(Enumerable.Repeat(Frame('a'), 20))), cancellation: Cancellation);
        CancellationToken cancellation = Cancellation;
        recording.TryRead(out _, out _, cancellation);
        long before = GC.GetAllocatedBytesForCurrentThread();

        for (int i = 0; i < 19; i++)
            recording.TryRead(out _, out _, cancellation);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void MutatedInputIsReadOrRefused()
    {
        byte[] original = Encoding.Latin1.GetBytes(
            " W18 H16 F10:1 C420jpeg\n" + string.Concat(Enumerable.Repeat("FRAME\n" + new string('x', 432), 3)));
        Random random = new(1);
        int refused = 0;
        for (int i = 0; i < 3000; i++)
        {
            // The magic stays, or the file would go to ffmpeg.
            string path = workshop.Write("mutant", [.. "YUV4MPEG2"u8, .. Mutate(original, random, 32)]);
            if (Record.Exception(() => Read(path)) is not { } error)
                continue;
            Assert.DoesNotContain(Assert.IsType<CaptureException>(error).Message, char.IsControl);
            refused++;
        }

        Assert.InRange(refused, 1000, 2900);
    }

    private static string Frame(char value) => "FRAME\n" + new string(value, 256);

    private string Write(string content) => workshop.Write("a.y4m", Encoding.Latin1.GetBytes(content));
}
