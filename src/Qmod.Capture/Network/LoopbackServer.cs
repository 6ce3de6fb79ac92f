using System.Net;
using System.Net.Sockets;

namespace Qmod.Capture;

/// <summary>A free port on loopback, at which ffmpeg is answered in the camera's place.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closing = new();
    private readonly Task serving;
    private volatile string? problem;

    /// <param name="mostConnections">Any local user can connect, so there is a limit.</param>
    /// <param name="answer">It deals with its own failures. The connection is closed only after it.</param>
    public LoopbackServer(int mostConnections, Func<TcpClient, CancellationToken, Task> answer)
    {
        listener.Start();
        Address = listener.LocalEndpoint;
        serving = Task.WhenAll(Enumerable.Range(0, mostConnections).Select(_ => Serve(answer, closing.Token)));
    }

    public EndPoint Address { get; }

    /// <summary>Why it has stopped taking connections, if it has.</summary>
    public string? Problem => problem;

    public void Dispose()
    {
        if (closing.IsCancellationRequested)
            return;
        closing.Cancel();
        serving.Wait(TimeSpan.FromSeconds(2));
        listener.Dispose();
        closing.Dispose();
    }

    private async Task Serve(Func<TcpClient, CancellationToken, Task> answer, CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                using TcpClient client = await listener.AcceptTcpClientAsync(cancellation);
                await answer(client, cancellation);
            }
        }
        catch (SocketException error)
        {
            problem = error.Message.TrimEnd('.');
        }
        catch (OperationCanceledException)
        {
            // The camera is being closed.
        }
    }
}
