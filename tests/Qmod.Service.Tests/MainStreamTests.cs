using System.Text;
using Qmod.Configuration;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>The yard's tiny camera is watched, and a real RTSP server has its main stream. The clock waits for that.</summary>
public sealed class MainStreamTests : IDisposable
{
    private static readonly Visitor Someone = new(1, null, IsMoving: true);

    private readonly Yard yard = new();

    private string? Problem => yard.Service.Status.Integrations[^1].Problem;

    private string Video => Path.Combine(EventLayout.Folder(yard.Scratch["store"], 1), EventLayout.Video);

    private string Best => Path.Combine(EventLayout.Folder(yard.Scratch["store"], 1), EventLayout.Best);

    public void Dispose() => yard.Close();

    [Theory]
    [InlineData("libx264", "aac", false, "avc1 mp4a")]
    [InlineData("libx265", "pcm_alaw", true, "hvc1 mp4a")]
    public void TheVideoItsSoundAndTheBestPictureComeFromTheMainStream(string picture, string sound, bool tls, string tracks)
    {
        using RtspCamera camera = new();
        yard.Start($"[video]\nsource = '{camera.Url(tls)}'\naudio = true");
        Connect(() => camera.Send(picture, sound));
        Film(frames: 20);

        Assert.Equal(tracks.Split(' '), VideoProbe.Ask(Video, "stream=codec_tag_string"));
        Assert.All([Video, Best], file => Assert.Equal([320, 240], VideoProbe.Numbers(file, "stream=width,height")));
        Assert.True(VideoProbe.HasIndex(Video));
        double[] lengths = VideoProbe.Numbers(Video, "stream=duration");
        Assert.Equal(lengths[0], lengths[1], tolerance: 1);

        // Every frame must decode. Stamps are checked after 1 s, as ffmpeg guesses that of a connection's first frame.
        byte[] errors = Programs.Run("sh", "-c", $"ffmpeg -nostdin -v error -i {Video} -ss 1 -f null - 2>&1").Output;
        Assert.Equal("", Encoding.UTF8.GetString(errors));
    }

    [Fact]
    public void TheyAreUprightAndOfTheRightShapeWithNoSoundUnlessAskedFor()
    {
        using RtspCamera camera = new();
        yard.Start($"[camera]\nrotate = 90\nflip = 'vertical'\n[video]\nsource = '{camera.Url()}'");
        Connect(() => camera.Send(filter: "drawbox=0:0:320:240:black:fill,drawbox=0:0:160:120:white:fill,setsar=2"));
        Film(frames: 10);

        Assert.Equal(["video"], VideoProbe.Ask(Video, "stream=codec_type"));
        Assert.Equal([240, 640], VideoProbe.Numbers(Best, "stream=width,height"));
        Assert.All([Video, Best], file => Assert.Equal([false, false, false, true], BrightQuarters(file)));
    }

    [Fact]
    public void AVideoGoesOnWhenTheStreamComesBack()
    {
        using RtspCamera camera = new();
        yard.Start($"[video]\nsource = '{camera.Url()}'");
        Connect(() => camera.Send());
        yard.See(Someone);
        Waiting.Until(() => yard.Saved[0].Files.Video is not null);
        camera.StopSending();
        Waiting.Until(() => Problem is not null);
        yard.Watch(3);
        int before = VideoProbe.FrameTimes(Video).Length;
        Connect(() => camera.Send());
        Leave();

        double[] times = VideoProbe.FrameTimes(Video);
        Assert.True(times.Length > before && VideoProbe.HasIndex(Video));
        Assert.Equal(times.Order(), times);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhenTheStreamEndsOrStallsTheEventIsFilmedOnFromTheWatchedOne(bool stalls)
    {
        using RtspCamera camera = new();

        // So much is held in memory that no frame is lost, however far the clock outruns the encoder.
        yard.Start($"[video]\nsource = '{camera.Url()}'\nbefore = 30\nsize = 64");
        Connect(() => camera.Send());
        yard.See(Someone);
        Waiting.Until(() => yard.Saved[0].Files.Video is not null);
        if (stalls)
            camera.Stall();
        else
            camera.StopSending();

        // A piece that is still on its way must come before the clock races on, or it would seem to end the stall.
        Waiting.Until(() => stalls ? !GrowsWithin(TimeSpan.FromSeconds(2)) : Problem is not null);
        yard.Watch(10);
        yard.See();
        yard.Watch(3);
        Waiting.Until(() => yard.Saved[0].Files.FallbackVideo is not null);
        camera.StopSending();
        Waiting.Until(() => Problem is not null);
        Leave();

        string fallback = Path.Combine(Path.GetDirectoryName(Video)!, EventLayout.FallbackVideo);
        Assert.Equal([320, yard.Side], new[] { Video, fallback }.Select(file => VideoProbe.Numbers(file, "stream=width")[0]));
        Assert.All([Video, fallback], file => Assert.True(VideoProbe.HasIndex(file)));
        Assert.InRange(VideoProbe.FrameTimes(fallback)[^1], 11.5, 14);
        Assert.Single(yard.Listener.Heard, "video");
    }

    [Fact]
    public void WithoutTheMainStreamTheWatchedOneIsFilmedAndTheStatusKeepsThePassword()
    {
        using RtspCamera camera = new();
        yard.Start($"[video]\nsource = '{camera.Url()}?token=hush-hush'");
        Waiting.Until(() => Problem is not null);
        Assert.Matches("^video.source: rtsp://.*check the address", Problem);
        Assert.DoesNotMatch($"{RtspCamera.Password}|hush", Problem);
        yard.See(Someone);
        Leave();
        Assert.Equal([yard.Side, yard.Side], VideoProbe.Numbers(Video, "stream=width,height"));
    }

    [Fact]
    public void AServerWithAnotherKeyIsRefused()
    {
        using RtspCamera camera = new();
        yard.Start($"camera.tls_fingerprint = '{new string('0', 64)}'\nvideo.source = '{camera.Url(tls: true)}'");
        Waiting.Until(() => Problem?.Contains("no password was sent") == true);
    }

    [Fact]
    public void ABugReportLeavesTheUrlOut()
    {
        File.WriteAllText(yard.Scratch["qmod.toml"], "[video]\nsource = 'rtsp://camera.example/hush-hush'", Encoding.ASCII);
        Assert.Equal(["[video]", "source = \"rtsp://***\""], new PublicSettings(yard.Scratch["qmod.toml"]).Lines);
    }

    [Theory]
    [InlineData("video.source = '/dev/video0'", "video.source must be the rtsp, rtmp or http URL")]
    [InlineData("video.audio = true", "video.audio needs video.source")]
    [InlineData("camera.source = 'rtsps://a/sub'\ncamera.tls_verify = true\nvideo.source = 'rtsp://a/main'", "needs TLS")]
    public void MistakesAreNamed(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<ConfigurationException>(() => ConfigurationLoader.Parse(text, "qmod.toml", chips: [])).Message);

    /// <summary>From the top left, as a player shows the first frame.</summary>
    private static bool[] BrightQuarters(string file) =>
    [
        .. Programs.Run(
            "ffmpeg", "-nostdin", "-v", "quiet", "-i", file, "-frames:v", "1", "-s", "2x2", "-pix_fmt", "gray",
            "-f", "rawvideo", "-").Output.Select(level => level > 128),
    ];

    private bool GrowsWithin(TimeSpan time)
    {
        long before = new FileInfo(Video).Length;
        return Waiting.Within(time, () => new FileInfo(Video).Length != before);
    }

    private void Connect(Action send)
    {
        Waiting.Until(() => Problem is not null);
        send();
        Waiting.Until(() => Problem is null);
    }

    private void Film(int frames)
    {
        yard.See(Someone);
        yard.Watch(0.25);
        VideoProbe.AwaitFile(Best, () => VideoProbe.Numbers(Best, "stream=width")[0] != yard.Side);
        VideoProbe.AwaitFile(Video, () => VideoProbe.FrameTimes(Video).Length >= frames);
        Leave();
    }

    private void Leave()
    {
        yard.See();
        yard.Watch(5);
        Waiting.Until(() => yard.Listener.Heard.Contains("video"));
    }
}
