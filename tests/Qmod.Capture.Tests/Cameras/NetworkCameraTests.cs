using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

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
            (32, 24, true), (frame.Width, frame.Height, Math.Abs(frame.CornerInVideoRange - 20 - 2 * i) <= 1.5)));
        Assert.DoesNotContain(LoopbackServer.Password, Fails("ffmpeg ended", () => Read(camera)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("461 Unsupported Transport")]
    [InlineData("200 OK\r\nTransport: RTP/AVP;unicast;client_port=9-10")]
    [InlineData("200 OK\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1")]
    public void RtspFallsBackToUdp(string refusal)
    {
        using RtspServer server = new(H264("64x48"), RealPace) { StallsAtEnd = true, RefusalOfTcp = refusal };
        using Camera camera = Camera.Open(Patient(Url("rtsp", server)) with { StartTimeout = TimeSpan.FromSeconds(20) });

        Assert.Equal(5, Read(camera, 5).Count);
        Assert.EndsWith("over UDP", camera.Mode, StringComparison.Ordinal);
    }

    [Fact]
    public void AForcedTransportIsNotLeft()
    {
        using RtspServer server = new(H264("64x48"), RealPace) { RefusalOfTcp = "461 Unsupported Transport" };
        using Camera camera = Camera.Open(Patient(Url("rtsp", server)) with { Transport = RtspTransport.Tcp });

        Fails("461", () => Read(camera, 1));
    }

    [Fact]
    public void AUrlThatGivesOneJpegIsPolledThroughRefusalsAndDamage()
    {
        byte[][] pictures = [.. Jpegs()];
        using SnapshotServer server = new([.. pictures[..8], [], pictures[8][..200], .. pictures[9..]]);
        using Camera camera = Camera.Open(Patient(Url("http", server)) with { FramesPerSecond = 50 });

        List<Seen> frames = Read(camera, 12);

        Assert.All(frames.Zip(frames.Skip(1)), pair => Assert.True(pair.Second.Corner > pair.First.Corner));
        Assert.Equal((1, "64x48 snapshots, polled at 50 fps"), (camera.BrokenFrames, camera.Mode));
    }

    [Theory]
    [InlineData("rtsps", "camera.pem", true)]
    [InlineData("rtsps", "other.pem", false)]
    [InlineData("https", "camera.pem", true)]
    [InlineData("https", "other.pem", false)]
    public void ACertificateIsCheckedWhenAsked(string scheme, string trusted, bool isAccepted)
    {
        using X509Certificate2 own = SelfSigned("camera.pem"), other = SelfSigned("other.pem");
        using LoopbackServer server = scheme == "rtsps" ? new RtspServer(H264("64x48"), RealPace) : new MjpegServer(Jpegs());
        server.Certificate = own;
        using Camera camera =
            Camera.Open(Patient(Url(scheme, server)) with { VerifiesCertificate = true, CaFile = workshop[trusted] });

        if (isAccepted)
            Assert.Equal(3, Read(camera, 3).Count);
        else
            Fails("camera.ca_file", () => Read(camera, 1));
    }

    [Theory]
    [InlineData("rtsps", false)]
    [InlineData("https", false)]
    [InlineData("https", true)]
    public void OnlyTheFirstKeyGetsThePassword(string scheme, bool isPolled)
    {
        using X509Certificate2 own = SelfSigned("camera.pem"), other = SelfSigned("other.pem");
        using LoopbackServer server = isPolled ? new SnapshotServer([.. Jpegs()])
            : scheme == "rtsps" ? new RtspServer(H264("64x48"), TimeSpan.Zero) : new MjpegServer([.. Jpegs()]);
        CameraSettings settings = Patient(Url(scheme, server)) with { Memory = new PassingMemory(), FramesPerSecond = 240 };
        void Watch(X509Certificate2 shown, params string[] fingerprints)
        {
            server.Certificate = shown;
            using Camera camera = Camera.Open(settings with { Fingerprints = fingerprints });
            Assert.Single(Read(camera, 1));
        }

        Watch(own);
        Fails($"camera.tls_fingerprint = \"{CameraTls.Fingerprint(other)}\"", () => Watch(other));
        Assert.DoesNotContain(server.Requests, request => request.Certificate == other);
        Watch(own);
        Watch(other, CameraTls.Fingerprint(other));
        Fails("not the trusted one", () => Watch(own, CameraTls.Fingerprint(other)));
        Assert.All(server.Requests.Where(request => request.Line.StartsWith("Host:", StringComparison.Ordinal)),
            request => Assert.Equal($"Host: {new Uri(settings.Source).Authority}", request.Line));
    }

    [Fact]
    public void AKeyThatChangesBetweenSnapshotsIsRefused()
    {
        using X509Certificate2 own = SelfSigned("camera.pem"), other = SelfSigned("other.pem");
        using SnapshotServer server = new([.. Jpegs()]) { Certificate = own };
        using Camera camera = Camera.Open(Patient(Url("https", server)) with { Memory = new PassingMemory() });
        Read(camera, 1);

        server.Certificate = other;

        Fails("not the trusted one", () => Read(camera));
        Assert.DoesNotContain(server.Requests, request => request.Certificate == other);
    }

    [Fact]
    public void AnAuthorityMayVouchForANewKey()
    {
        CameraTls tls = new(new CameraSettings { Source = "https://camera.example/", Memory = new PassingMemory() });

        Assert.True(tls.Accepts("first", SslPolicyErrors.None));
        Assert.True(tls.Accepts("renewed", SslPolicyErrors.None));
        Assert.False(tls.Accepts("self-signed", SslPolicyErrors.RemoteCertificateChainErrors));
        Assert.False(tls.Accepts("another site's", SslPolicyErrors.RemoteCertificateNameMismatch));
    }

    [Fact]
    public void ThePasswordIsOnNoCommandLine()
    {
        FfmpegInput input =
            new("camera", "rtsp://me:it's@camera/", "tcp") { IsSecret = true, Options = [("rtsp_transport", "tcp")] };

        ChildCommand command = input.Command(new FfmpegAbilities());

        Assert.DoesNotContain(command.Arguments, argument => argument.Contains('@'));
        Assert.Equal("file 'rtsp://me:it'\\''s@camera/'\noption rtsp_transport 'tcp'\n", command.Input);
    }

    [Fact]
    public void ABurstIsSpreadOverTheGapBeforeIt()
    {
        ArrivalClock clock = new();

        double[] times = [.. Enumerable.Range(0, 12).Select(frame => clock.ToLocal(
            TimeSpan.FromSeconds(frame / 4), TimeSpan.FromSeconds(frame % 4 == 0 ? 1 : 0)).TotalSeconds)];

        Assert.Equal([0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2], times[4..]);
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

    [Theory]
    [InlineData("rtsp")]
    [InlineData("rtsps")]
    public void AnOldFfmpegReachesTheCameraWithNoSecretOnItsCommandLine(string scheme)
    {
        using X509Certificate2? certificate = scheme == "rtsps" ? SelfSigned("camera.pem") : null;
        using RtspServer server = new(H264("64x48"), TimeSpan.Zero) { Certificate = certificate };
        string script = $"#!/bin/sh\necho \"$*\" >>{workshop["commands"]}\nexec {StandIn("old-ffmpeg.sh")} \"$@\"\n";
        File.WriteAllText(workshop["ffmpeg"], script);
        File.SetUnixFileMode(workshop["ffmpeg"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        using VideoStream stream = new(Patient($"{Url(scheme, server)}?token=hush"), workshop["ffmpeg"]);

        while (stream.Receive(Waiting.Patience, Cancellation) is null)
            Cancellation.ThrowIfCancellationRequested();

        Assert.Contains(server.Requests, request => request.Line.Contains("/a?token=hush", StringComparison.Ordinal));
        Assert.Contains("-rtsp_transport tcp", File.ReadAllText(workshop["commands"]));
        Assert.DoesNotMatch($"{LoopbackServer.Password}|hush", File.ReadAllText(workshop["commands"]));
    }

    [Fact]
    public void TheRedirectTellsThisUserAndNoOther()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "only root can act as another user");
        using RtspRedirect redirect = new("rtsp://hush@127.0.0.1/");
        int port = new Uri(redirect.Url).Port;
        string ask = $@"exec 2>/dev/null 3<>/dev/tcp/127.0.0.1/{port}; echo asking; printf 'OPTIONS\n\n' >&3; cat <&3";
        string Answer(int user) => Encoding.UTF8.GetString(Programs.Run("setpriv", $"--reuid={user}", "bash", "-c", ask).Output);

        Assert.Equal("asking\n", Answer(65534));
        Assert.Contains("Location: rtsp://hush@127.0.0.1/\r\n", Answer(0));
    }

    private static string Url(string scheme, LoopbackServer server) =>
        $"{scheme}://admin:{LoopbackServer.Password}@{server.Start()}/a";

    private X509Certificate2 SelfSigned(string file)
    {
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest request = new("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        File.WriteAllText(workshop[file], certificate.ExportCertificatePem());
        return certificate;
    }

    private byte[] H264(string size) => File.ReadAllBytes(
        workshop.Ffmpeg($"{Workshop.Counting(60)} -s {size} -c:v libx264 -preset ultrafast -threads 1 -qp 4", "a.h264"));

    private IEnumerable<byte[]> Jpegs()
    {
        workshop.Ffmpeg($"{Workshop.Counting(30)} -q:v 1", "%02d.jpg");
        return PictureFolder.List(workshop.Folder).Select(File.ReadAllBytes);
    }
}
