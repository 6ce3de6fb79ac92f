using System.Net;
using System.Net.Sockets;

namespace Qmod.Capture.Tests;

public sealed class NetworkCameraTests : IDisposable
{
    private static readonly TimeSpan RealPace = TimeSpan.FromMilliseconds(40);

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Fact]
    public void RtspGivesItsFramesAtAWorkableSizeOnTheLocalClock()
    {
        using RtspServer server = new(H264("1280x720"), RealPace) { StallsAtEnd = true };
        TimeSpan before = Camera.Now;
        using Camera camera = Camera.Open(Patient($"RTSP://admin:{LoopbackServer.Password}@{server.Start()}/live"));

        List<Seen> frames = Read(camera, 20);

        Assert.All(frames, (frame, i) => Assert.InRange(frame.Corner, 19 + 2 * i, 21 + 2 * i));
        Assert.All(frames, frame => Assert.InRange(frame.Time, before, Camera.Now));
        Assert.All(frames.Zip(frames.Skip(1)), pair => Assert.True(pair.Second.Time > pair.First.Time));
        Assert.Equal("640x360 through ffmpeg", camera.Mode);
        Assert.DoesNotContain(LoopbackServer.Password, camera.Name, StringComparison.Ordinal);
    }

    [Fact]
    public void HttpGivesItsFramesAndItsEndIsAFault()
    {
        using MjpegServer server = new(Jpegs());
        using Camera camera = Camera.Open(
            Patient($"http://admin:{LoopbackServer.Password}@{server.Start()}/stream") with { Width = 32 });

        Assert.All(Read(camera, 30), (frame, i) => Assert.Equal(
            (32, 24, true), (frame.Width, frame.Height, Math.Abs(frame.Corner - 20 - 2 * i) <= 1)));
        Assert.DoesNotContain(LoopbackServer.Password, Fails("ffmpeg ended", () => Read(camera)), StringComparison.Ordinal);
    }

    [Fact]
    public void ASilentConnectionIsAStall()
    {
        using RtspServer server = new(H264("64x48"), TimeSpan.Zero) { StallsAtEnd = true };
        using Camera camera = Camera.Open(
            Patient($"rtsp://admin:{LoopbackServer.Password}@{server.Start()}/") with { StallTimeout = TimeSpan.FromSeconds(1) });

        Assert.Single(Read(camera, 1));
        Fails("stalled", () => Read(camera));
    }

    [Fact]
    public void AGrowingLagEndsTheConnection()
    {
        using RtspServer server = new(H264("64x48"), TimeSpan.Zero) { StallsAtEnd = true };
        TimeSpan limit = TimeSpan.FromSeconds(1);
        using Camera camera = Camera.Open(
            Patient($"rtsp://admin:{LoopbackServer.Password}@{server.Start()}/") with { StallTimeout = limit });
        Read(camera, 1);

        // A reader that takes longer over each frame than the camera does.
        Fails("fallen behind", () =>
        {
            while (Cancellation.WaitHandle.WaitOne(limit / 2) || Read(camera, 1).Count == 1)
                Cancellation.ThrowIfCancellationRequested();
        });
    }

    [Theory]
    [InlineData("rtsp://admin:wr0ng-one@{0}/live")]
    [InlineData("rtsp://admin:wr0ng%40one@{0}/live")]
    [InlineData("http://admin:wr0ng-one@{0}/live")]
    [InlineData("http://{0}/live?user=admin&pwd=wr0ng-one")]
    public void ARefusedPasswordIsNotRepeated(string url)
    {
        using LoopbackServer server = url.StartsWith('r') ? new RtspServer([], RealPace) : new MjpegServer([]);
        using Camera camera = Camera.Open(Patient(url.Replace("{0}", server.Start(), StringComparison.Ordinal)));

        Assert.DoesNotContain("wr0ng", Fails("401", () => Read(camera)), StringComparison.Ordinal);
    }

    [Fact]
    public void ACameraThatIsOffIsAFault()
    {
        using Socket notListening = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        notListening.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        using Camera camera = Camera.Open(Patient($"rtsp://admin:wr0ng@{notListening.LocalEndPoint}/"));

        Assert.DoesNotContain("wr0ng", Fails("Connection refused", () => Read(camera)), StringComparison.Ordinal);
    }

    private byte[] H264(string size) => File.ReadAllBytes(
        workshop.Ffmpeg($"{Workshop.Counting(60)} -s {size} -c:v libx264 -preset ultrafast -threads 1 -qp 4", "a.h264"));

    private IEnumerable<byte[]> Jpegs()
    {
        workshop.Ffmpeg($"{Workshop.Counting(30)} -q:v 1", "%02d.jpg");
        return PictureFolder.List(workshop.Folder).Select(File.ReadAllBytes);
    }
}
