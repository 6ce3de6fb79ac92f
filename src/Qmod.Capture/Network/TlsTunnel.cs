using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;

namespace Qmod.Capture;

/// <summary>Carries ffmpeg's connections from loopback to a TLS camera, each once <see cref="CameraTls"/> trusts it.</summary>
/// <remarks>ffmpeg cannot hold a server to a key, and its RTSP and HLS clients do not even pass on a check.</remarks>
internal sealed class TlsTunnel : IDisposable
{
    /// <summary>HLS needs a few at once.</summary>
    private const int MostConnections = 8;

    private readonly CameraUrl url;
    private readonly CameraTls tls;
    private readonly SslClientAuthenticationOptions options;
    private readonly LoopbackServer server;
    private volatile string? problem;

    public TlsTunnel(CameraSettings settings)
    {
        (url, tls) = (CameraUrl.Parse(settings), new CameraTls(settings));
        options = tls.Options();
        options.TargetHost = url.Server.IdnHost;
        server = new LoopbackServer(MostConnections, Carry);
        LocalUrl = $"{url.Server.Scheme[..^1]}://{url.Login}{server.Address}{url.Rest}";
    }

    /// <summary>The camera's URL, as ffmpeg is to open it.</summary>
    public string LocalUrl { get; }

    /// <summary>Why the camera was not reached, or not trusted.</summary>
    public string? Problem => Refusal ?? problem ?? server.Problem;

    /// <inheritdoc cref="CameraTls.Refusal"/>
    public string? Refusal => tls.Refusal;

    public void Dispose() => server.Dispose();

    /// <summary>ffmpeg ends only once its connection is closed, so the problem is there for whoever asks why.</summary>
    private async Task Carry(TcpClient near, CancellationToken cancellation)
    {
        try
        {
            using TcpClient far = new() { NoDelay = true };
            await far.ConnectAsync(options.TargetHost!, url.TlsPort, cancellation);
            await using SslStream secure = new(far.GetStream());
            await secure.AuthenticateAsClientAsync(options, cancellation);
            problem = null;
            near.NoDelay = true;
            NetworkStream plain = near.GetStream();
            Task sending = url.Server.Scheme == "https"
                ? CopyRequests(plain, secure, cancellation)
                : plain.CopyToAsync(secure, cancellation);
            await Task.WhenAny(sending, secure.CopyToAsync(plain, cancellation));
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException)
        {
            problem = error.GetBaseException().Message.TrimEnd('.');
        }
    }

    /// <summary>Puts the camera's name back in each HTTP request, as a server with several sites goes by it.</summary>
    private async Task CopyRequests(Stream plain, Stream secure, CancellationToken cancellation)
    {
        const int LongestRequest = 1 << 14;
        string host = url.Server.HostNameType == UriHostNameType.IPv6 ? url.Server.Host : url.Server.IdnHost;
        string local = $"\r\nHost: {server.Address}\r\n";
        string real = $"\r\nHost: {host}{(url.Server.IsDefaultPort ? "" : $":{url.TlsPort}")}\r\n";
        byte[] request = new byte[LongestRequest];
        for (int length = 0; await plain.ReadAsync(request.AsMemory(length), cancellation) is > 0 and int count;)
        {
            length += count;
            if (!request.AsSpan(0, length).EndsWith("\r\n\r\n"u8))
                continue;
            string text = Encoding.Latin1.GetString(request, 0, length).Replace(local, real, StringComparison.Ordinal);
            await secure.WriteAsync(Encoding.Latin1.GetBytes(text), cancellation);
            length = 0;
        }
    }
}
