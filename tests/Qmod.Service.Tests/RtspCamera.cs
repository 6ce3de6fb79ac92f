using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>MediaMTX on loopback, with a login and a self-signed certificate, and an ffmpeg that sends it a test card.</summary>
internal sealed class RtspCamera : IDisposable
{
    public const string Password = "sesame42";

    private const int Skipped = 77;

    private readonly ScratchDirectory scratch = new();
    private readonly Process server;
    private readonly int port, tlsPort;
    private Process? sender;

    public RtspCamera()
    {
        (int status, byte[] path) = Programs.Run(Path.Combine(Repository.Root, "tests/Qmod.Service.Tests/find-mediamtx"));
        Assert.SkipWhen(status == Skipped, "micromamba, which installs MediaMTX, is not on the path");
        Assert.Equal(0, status);
        WriteCertificate();
        using (TcpListener plain = new(IPAddress.Loopback, 0), secure = new(IPAddress.Loopback, 0))
            (port, tlsPort) = (PortOf(plain), PortOf(secure));
        File.WriteAllText(scratch["mediamtx.yml"], $$"""
            {
              logDestinations: [file], logFile: {{scratch["log"]}}, readTimeout: 10m, writeTimeout: 10m,
              rtmp: false, hls: false, webrtc: false, srt: false,
              rtspTransports: [tcp], rtspAddress: "127.0.0.1:{{port}}", rtspsAddress: "127.0.0.1:{{tlsPort}}",
              rtspEncryption: optional, rtspServerKey: {{scratch["key"]}}, rtspServerCert: {{scratch["certificate"]}},
              authInternalUsers: [{ user: viewer, pass: {{Password}}, permissions: [{ action: read }, { action: publish }] }],
              paths: { main: {} }
            }
            """);
        server = Process.Start(Encoding.UTF8.GetString(path).Trim(), [scratch["mediamtx.yml"]]);
        string log = scratch["log"];
        Waiting.Until(() => server.HasExited || (File.Exists(log) && File.ReadAllText(log).Contains("[RTSPS]")));
        Assert.False(server.HasExited);
    }

    public string Url(bool tls = false) => $"rtsp{(tls ? "s" : "")}://viewer:{Password}@127.0.0.1:{(tls ? tlsPort : port)}/main";

    /// <summary>320×240 at 10 frames a second, with reordered frames and a key frame each second.</summary>
    public void Send(string videoCodec = "libx264", string soundCodec = "aac", string filter = "null") => sender = Process.Start(
        "ffmpeg",
        [
            "-nostdin", "-v", "quiet", "-re", "-f", "lavfi", "-i", "testsrc=320x240:10[out0];sine=r=8000[out1]", "-vf", filter,
            "-pix_fmt", "yuv420p", "-c:v", videoCodec, "-threads", "1", "-preset", "ultrafast", "-bf", "2", "-g", "10",
            "-x265-params", "log-level=none:open-gop=0:pools=none", "-c:a", soundCodec,
            "-rtsp_transport", "tcp", "-f", "rtsp", Url(),
        ]);

    /// <summary>The connections stay open.</summary>
    public void Stall() => Assert.Equal(0, Programs.Run("sh", "-c", $"kill -STOP {sender!.Id}").Status);

    public void StopSending()
    {
        Stop(sender);
        sender = null;
    }

    public void Dispose()
    {
        StopSending();
        Stop(server);
        scratch.Dispose();
    }

    private static int PortOf(TcpListener listener)
    {
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static void Stop(Process? process)
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
    }

    private void WriteCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=camera", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        File.WriteAllText(scratch["certificate"], certificate.ExportCertificatePem());
        File.WriteAllText(scratch["key"], key.ExportPkcs8PrivateKeyPem());
    }
}
