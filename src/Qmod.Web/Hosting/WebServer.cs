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
    private const int LargestRequest = 512 * 1024, ReadBuffer = 64 * 1024;

    private readonly ConnectionLimit connections = new();
    private readonly KestrelServer kestrel;
    private readonly Func<HttpContext, Task> answer;
    private readonly bool isEncrypted;

    /// <param name="tls">Null for plain HTTP.</param>
    /// <exception cref="IOException">The port is taken.</exception>
    /// <exception cref="System.Net.Sockets.SocketException">The address is not this machine's, or the port is closed.</exception>
    public WebServer(IPEndPoint address, Func<HttpContext, Task> answer, TlsLayer? tls = null)
    {
        (this.answer, isEncrypted) = (answer, tls is not null);
        ListenOptions? listening = null;
        KestrelServerOptions options = new()
        {
            AddServerHeader = false,
            Limits = { MaxRequestBodySize = LargestRequest },
        };
        options.Listen(address, each =>
        {
            (listening = each).Protocols = HttpProtocols.Http1;
            each.Use(next => connection => connections.Serve(connection, next));
            if (tls is not null)
                each.Use(next => connection => tls.Serve(connection, next));
        });
        SocketTransportOptions transport = new() { MaxReadBufferSize = ReadBuffer };
        SocketTransportFactory sockets = new(Options.Create(transport), NullLoggerFactory.Instance);
        kestrel = new KestrelServer(Options.Create(options), sockets, NullLoggerFactory.Instance);
        kestrel.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        Port = listening!.IPEndPoint!.Port;
    }

    public int Port { get; }

    public void Dispose() => kestrel.Dispose();

    HttpContext IHttpApplication<HttpContext>.CreateContext(IFeatureCollection features) =>
        new DefaultHttpContext(features) { Request = { IsHttps = isEncrypted } };

    Task IHttpApplication<HttpContext>.ProcessRequestAsync(HttpContext context)
    {
        connections.Mark(context, isBusy: true);
        return answer(context);
    }

    void IHttpApplication<HttpContext>.DisposeContext(HttpContext context, Exception? exception) =>
        connections.Mark(context, isBusy: false);
}
