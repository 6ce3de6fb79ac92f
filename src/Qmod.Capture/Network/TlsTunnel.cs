using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace Qmod.Capture;

/// <summary>Carries one connection from loopback to an RTSPS camera, once its certificate has been checked.</summary>
internal sealed class TlsTunnel : IDisposable
{
    private const int RtspsPort = 322;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closing = new();
    private readonly Task carrying;
    private volatile string? problem;

    public TlsTunnel(CameraSettings settings)
    {
        CameraUrl url = CameraUrl.Parse(settings);
        SslClientAuthenticationOptions options = CameraTls.Options(settings);
        options.TargetHost = url.Server.IdnHost;
        listener.Start(backlog: 1);
        LocalUrl = $"rtsp://{url.Login}{listener.LocalEndpoint}{url.Rest}";
        carrying = Carry(options, url.Server.Port < 0 ? RtspsPort : url.Server.Port, closing.Token);
    }

    /// <summary>The camera's URL, as ffmpeg is to open it.</summary>
    public string LocalUrl { get; }

    /// <summary>Why the camera was not reached, or not trusted.</summary>
    public string? Problem => problem;

    public void Dispose()
    {
        if (closing.IsCancellationRequested)
            return;
        closing.Cancel();
        carrying.Wait(TimeSpan.FromSeconds(2));
        listener.Dispose();
        closing.Dispose();
    }

    private async Task Carry(SslClientAuthenticationOptions options, int port, CancellationToken cancellation)
    {
        TcpClient? near = null;
        try
        {
            near = await listener.AcceptTcpClientAsync(cancellation);
            listener.Stop();
            using TcpClient far = new() { NoDelay = true };
            await far.ConnectAsync(options.TargetHost!, port, cancellation);
            await using SslStream secure = new(far.GetStream());
            await secure.AuthenticateAsClientAsync(options, cancellation);
            NetworkStream plain = near.GetStream();
            await Task.WhenAny(plain.CopyToAsync(secure, cancellation), secure.CopyToAsync(plain, cancellation));
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException)
        {
            problem = error.Message.TrimEnd('.');
        }
        catch (OperationCanceledException)
        {
            // The camera is being closed.
        }
        finally
        {
            // Only now does ffmpeg end, so the problem is there for whoever asks why.
            near?.Dispose();
        }
    }
}
