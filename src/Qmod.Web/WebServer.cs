using System.Net;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Qmod.Web;

/// <summary>Kestrel by itself. ASP.NET's host would add megabytes, and would take settings from the environment.</summary>
public sealed class WebServer : IHttpApplication<HttpContext>, IDisposable
{
    private const int MostConnections = 64, LargestRequest = 256 * 1024;

    private readonly KestrelServer kestrel;
    private readonly Func<HttpContext, Task> answer;

    /// <exception cref="IOException">The port is taken.</exception>
    /// <exception cref="System.Net.Sockets.SocketException">The address is not this machine's, or the port is closed.</exception>
    public WebServer(IPEndPoint address, Func<HttpContext, Task> answer)
    {
        this.answer = answer;
        ListenOptions? listening = null;
        KestrelServerOptions options = new()
        {
            AddServerHeader = false,
            Limits = { MaxConcurrentConnections = MostConnections, MaxRequestBodySize = LargestRequest },
        };
        options.Listen(address, each => (listening = each).Protocols = HttpProtocols.Http1);
        SocketTransportFactory sockets = new(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance);
        kestrel = new KestrelServer(Options.Create(options), sockets, NullLoggerFactory.Instance);
        kestrel.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        Port = listening!.IPEndPoint!.Port;
    }

    public int Port { get; }

    public void Dispose() => kestrel.Dispose();

    HttpContext IHttpApplication<HttpContext>.CreateContext(IFeatureCollection features) => new DefaultHttpContext(features);

    Task IHttpApplication<HttpContext>.ProcessRequestAsync(HttpContext context) => answer(context);

    void IHttpApplication<HttpContext>.DisposeContext(HttpContext context, Exception? exception)
    {
    }
}
