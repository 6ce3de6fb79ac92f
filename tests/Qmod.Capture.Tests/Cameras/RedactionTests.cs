using CsCheck;

namespace Qmod.Capture.Tests;

public class RedactionTests
{
    [Theory]
    [InlineData("/dev/v4l/by-path/usb@1:2-video", "/dev/v4l/by-path/usb@1:2-video")]
    [InlineData("rpicam:1", "rpicam:1")]
    [InlineData("rtsp://cam:554/", "rtsp://cam:554/")]
    [InlineData("rtsp://cam:554/token/live", "rtsp://cam:554/***")]
    [InlineData("rtsp://me:se@cret@cam/live", "rtsp://***@cam/***")]
    [InlineData("rtsp://me:se@c/r#et@cam/live", "rtsp://***")]
    [InlineData("me:secret@cam/live", "***@cam/***")]
    [InlineData("http://cam?user=me&pwd=secret", "http://cam/***")]
    [InlineData("http://cam/video?pwd=sec@ret", "http://***")]
    [InlineData("http://cam/to@ken/video", "http://***")]
    [InlineData("rtsp://cam/user=me_password=secret_channel=1", "rtsp://cam/***")]
    public void SecretsAreLeftOut(string source, string shown)
    {
        CameraSettings settings = new() { Source = source };

        Assert.Equal((shown, shown), (settings.DisplayName, settings.ToString()));
    }

    [Fact]
    public void NoPieceOfAPasswordSurvives()
    {
        string[] shapes =
        [
            "rtsp://me:{0}@cam/live", "http://cam/v?pwd={0}", "http://cam/v?user=me&pwd={0}&x=1", "rtsp:/me:{0}@cam",
            "http://cam/{0}/stream", "rtmp://me:pw@cam/live/{0}", "http://cam?{0}",
        ];
        Gen.Select(Gen.Int[0, shapes.Length - 1], Gen.String[Gen.Char["@/:?#&=%; !"], 0, 3]).Sample(
            (shape, marks) =>
            {
                string source = shapes[shape].Replace("{0}", $"QQQ{marks}ZZZ", StringComparison.Ordinal);
                string shown = Redaction.Of(source) + Redaction.Scrub($"{source}: failed", source)
                    + new CameraSettings { Source = source }.SourceProblem;
                return !shown.Contains('Q') && !shown.Contains('Z');
            },
            seed: "0000000000aa",
            iter: 3000);
    }

    [Fact]
    public void APasswordIsNotTakenForAScheme() => Assert.Equal("***", Redaction.Of("rtsp:/me:one://two@cam"));

    [Theory]
    [InlineData("no stream k7Qf2m: error 401", "no stream ***: error 401")]
    [InlineData("Cannot open 'https://relay/other-key/1.ts'.", "Cannot open 'https://relay/***'.")]
    [InlineData("'http://127.0.0.1:9/k7Qf2m/stream/401'; failed", "'http://127.0.0.1:9/***'; failed")]
    public void TokensAreScrubbedWhereverAProgramQuotesThem(string said, string shown) =>
        Assert.Equal(shown, Redaction.Scrub(said, "http://cam/k7Qf2m/stream/401"));

    [Fact]
    public void PiecesThatAProgramQuotesAreScrubbed() => Assert.Equal(
        "Failed to resolve hostname ***", Redaction.Scrub("Failed to resolve hostname ret", "rtsp://me:sec@ret/x@cam/live"));
}
