using System.IO.Pipelines;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Qmod.Configuration;

namespace Qmod.Web;

/// <summary>Encrypts connections, and takes up a renewed certificate. Kestrel's own layer needs ASP.NET's host.</summary>
public sealed class TlsLayer
{
    private static readonly TimeSpan HandshakePatience = TimeSpan.FromSeconds(20);

    private readonly string certificateFile, keyFile;
    private readonly Lock renewing = new();
    private SslStreamCertificateContext certificate;
    private string loadedChain;

    /// <param name="keyFile">Null if the certificate's file holds the key too.</param>
    /// <exception cref="ConfigurationException">They cannot be used.</exception>
    public TlsLayer(string certificateFile, string? keyFile)
    {
        (this.certificateFile, this.keyFile) = (certificateFile, keyFile ?? certificateFile);
        certificate = Load(loadedChain = ConfigurationText.Read(certificateFile));
    }

    internal async Task Serve(ConnectionContext connection, ConnectionDelegate next)
    {
        IDuplexPipe plain = connection.Transport;
        await using SslStream tls = new(new DuplexStream(plain));
        using (CancellationTokenSource limit = new(HandshakePatience))
            await tls.AuthenticateAsServerAsync(new() { ServerCertificateContext = Current() }, limit.Token);
        connection.Transport = new Pipes(PipeReader.Create(tls), PipeWriter.Create(tls));
        try
        {
            await next(connection);
        }
        finally
        {
            connection.Transport = plain;
        }
    }

    private SslStreamCertificateContext Current()
    {
        lock (renewing)
        {
            try
            {
                if (ConfigurationText.Read(certificateFile) is var chain && chain != loadedChain)
                    (certificate, loadedChain) = (Load(chain), chain);
            }
            catch (ConfigurationException)
            {
                // A renewal writes the two files one after the other. The old pair serves meanwhile.
            }

            return certificate;
        }
    }

    private SslStreamCertificateContext Load(string chain)
    {
        try
        {
            X509Certificate2Collection issuers = [];
            issuers.ImportFromPem(chain);
            X509Certificate2 own = X509Certificate2.CreateFromPem(chain, ConfigurationText.Read(keyFile));
            return SslStreamCertificateContext.Create(own, issuers, offline: true);
        }
        catch (Exception exception) when (exception is CryptographicException or ArgumentException)
        {
            throw new ConfigurationException(
                certificateFile, 0, $"This must be a certificate in PEM form, and {keyFile} its key, with no passphrase.");
        }
    }

    private sealed record Pipes(PipeReader Input, PipeWriter Output) : IDuplexPipe;
}
