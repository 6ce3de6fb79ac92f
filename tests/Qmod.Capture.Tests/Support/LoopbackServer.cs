using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Qmod.Capture.Tests;

/// <summary>A camera's server on a loopback port of its own, which asks for a password.</summary>
internal abstract class LoopbackServer : IDisposable
{
    public const string Password = "hunter2";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ManualResetEventSlim closing = new();
    private Thread? thread;

    /// <summary>After the last frame, keeps the connection open and silent.</summary>
    public bool StallsAtEnd { get; init; }

    /// <summary>If there is one, it speaks TLS.</summary>
    public X509Certificate2? Certificate { get; set; }

    /// <summary>Each line that it has been sent, and the certificate under which.</summary>
    public ConcurrentQueue<(X509Certificate2? Certificate, string Line)> Requests { get; } = [];

    protected static string Challenge => "401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"camera\"\r\nContent-Length: 0\r\n";

    /// <returns>The host and port.</returns>
    public string Start()
    {
        listener.Start();
        thread = new Thread(Serve) { IsBackground = true };
        thread.Start();
        return $"{listener.LocalEndpoint}";
    }

    public void Dispose()
    {
        closing.Set();
        listener.Dispose();
        thread?.Join();
        closing.Dispose();
    }

    protected static bool IsAuthorised(List<string> request) =>
        request.Contains($"Authorization: Basic {Convert.ToBase64String(Encoding.ASCII.GetBytes($"admin:{Password}"))}");

    protected static void Send(Stream stream, string text) => stream.Write(Encoding.ASCII.GetBytes(text));

    /// <returns>True once the stream has been sent.</returns>
    protected abstract bool Answer(List<string> request, Stream stream);

    protected void Pause(TimeSpan time) => closing.Wait(time);

    private void Serve()
    {
        while (!closing.IsSet)
        {
            try
            {
                using TcpClient client = listener.AcceptTcpClient();
                X509Certificate2? shown = Certificate;
                using SslStream? secure = shown is null ? null : new SslStream(client.GetStream());
                secure?.AuthenticateAsServer(shown!);
                Converse(secure ?? (Stream)client.GetStream(), shown);
            }
            catch (Exception error) when (error is IOException or SocketException or InvalidOperationException
                or AuthenticationException)
            {
                // The client hung up, or the test is over.
            }
        }
    }

    private void Converse(Stream stream, X509Certificate2? shown)
    {
        using StreamReader reader = new(stream);
        for (List<string> request = []; reader.ReadLine() is { } line;)
        {
            Requests.Enqueue((shown, line));
            if (line.Length > 0)
                request.Add(line);
            else if (Answer(request, stream))
                break;
            else
                request.Clear();
        }

        if (StallsAtEnd)
            reader.ReadToEnd();
    }
}

/// <summary>MJPEG over HTTP.</summary>
internal sealed class MjpegServer(IEnumerable<byte[]> frames) : LoopbackServer
{
    protected override bool Answer(List<string> request, Stream stream)
    {
        if (!IsAuthorised(request))
        {
            Send(stream, $"HTTP/1.1 {Challenge}Connection: close\r\n\r\n");
            return true;
        }

        Send(stream, "HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=frame\r\n\r\n");
        foreach (byte[] frame in frames)
        {
            Send(stream, $"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {frame.Length}\r\n\r\n");
            stream.Write(frame);
            Send(stream, "\r\n");
        }

        return true;
    }
}

/// <summary>One JPEG for each request, in turn. An empty one stands for a camera that is busy.</summary>
internal sealed class SnapshotServer(IEnumerable<byte[]> pictures) : LoopbackServer
{
    private readonly Queue<byte[]> left = new(pictures);

    protected override bool Answer(List<string> request, Stream stream)
    {
        byte[] picture = IsAuthorised(request) && left.TryDequeue(out byte[]? next) ? next : [];
        string status = picture.Length > 0 ? "200 OK\r\nContent-Type: image/jpeg" : "503 Busy";
        Send(stream, $"HTTP/1.1 {(IsAuthorised(request) ? $"{status}\r\nContent-Length: {picture.Length}\r\n" : Challenge)}"
            + "Connection: close\r\n\r\n");
        stream.Write(picture);
        return true;
    }
}

/// <summary>H.264 stamped at 25 frames a second, one unit to an RTP packet.</summary>
/// <param name="pace">The real time between frames.</param>
internal sealed class RtspServer(byte[] h264, TimeSpan pace) : LoopbackServer
{
    private const string Description =
        "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=camera\r\nt=0 0\r\n"
        + "m=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n";

    private int? clientPort;

    /// <summary>If set, video goes only over UDP, and a request for TCP gets this reply.</summary>
    public string? RefusalOfTcp { get; init; }

    protected override bool Answer(List<string> request, Stream stream)
    {
        string method = request[0].Split(' ')[0];
        string sequence = request.First(line => line.StartsWith("CSeq", StringComparison.Ordinal));
        if (!IsAuthorised(request))
        {
            Send(stream, $"RTSP/1.0 {Challenge}{sequence}\r\n\r\n");
            return false;
        }

        if (method == "SETUP" && RefusalOfTcp is not null)
        {
            string? ports = string.Concat(request.Where(line => line.StartsWith("Transport", StringComparison.Ordinal)))
                .Split("client_port=").ElementAtOrDefault(1);
            clientPort = ports is null ? null : int.Parse(ports.Split('-')[0], System.Globalization.CultureInfo.InvariantCulture);
            string reply = ports is null ? RefusalOfTcp : $"200 OK\r\nTransport: RTP/AVP;unicast;client_port={ports}";
            Send(stream, $"RTSP/1.0 {reply}\r\n{sequence}\r\nSession: 1\r\n\r\n");
            return false;
        }

        Send(stream, $"RTSP/1.0 200 OK\r\n{sequence}\r\nSession: 1\r\n" + method switch
        {
            "DESCRIBE" => $"Content-Type: application/sdp\r\nContent-Length: {Description.Length}\r\n\r\n{Description}",
            "SETUP" => "Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n\r\n",
            _ => "\r\n",
        });
        if (method == "PLAY" && (RefusalOfTcp is null || clientPort is not null))
            Play(stream);
        return method == "PLAY";
    }

    private void Play(Stream stream)
    {
        using UdpClient sender = new(new IPEndPoint(IPAddress.Loopback, 0));
        int packet = 0, stamp = 0;
        foreach (Range range in h264.AsSpan().Split((ReadOnlySpan<byte>)[0, 0, 1]))
        {
            ReadOnlySpan<byte> unit = h264.AsSpan(range).TrimEnd((byte)0);
            if (unit.IsEmpty)
                continue;
            bool isPicture = (unit[0] & 31) is 1 or 5;
            int length = 12 + unit.Length;
            byte[] framed =
            [
                (byte)'$', 0, (byte)(length >> 8), (byte)length, 0x80, (byte)(isPicture ? 224 : 96), (byte)(packet >> 8),
                (byte)packet++,
                0, (byte)(stamp >> 16), (byte)(stamp >> 8), (byte)stamp, 0, 0, 0, 1, .. unit,
            ];
            if (clientPort is { } port)
                sender.Send(framed.AsSpan(4), new IPEndPoint(IPAddress.Loopback, port));
            else
                stream.Write(framed);
            if (!isPicture)
                continue;
            stamp += 90000 / 25;
            Pause(pace);
        }
    }
}
