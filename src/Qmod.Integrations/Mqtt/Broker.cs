using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Where the broker is, and how to prove each side to the other.</summary>
public sealed record Broker
{
    public const int LongestCredential = 4096;

    public required string Host { get; init; }

    public int Port { get; init; }

    public bool Tls { get; init; }

    public string? CaFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    public string? Username { get; init; }

    public Secret<string>? Password { get; init; }

    public string? PasswordFile { get; init; }

    /// <summary>Reads the password and certificate files afresh, so that renewing them needs no reload.</summary>
    public MqttClientOptionsBuilder CreateOptions()
    {
        // Every broker speaks 3.1.1, and nothing here needs version 5.
        MqttClientOptionsBuilder options =
            new MqttClientOptionsBuilder().WithProtocolVersion(MqttProtocolVersion.V311).WithTcpServer(Host, Port);
        if (Username is not null)
            options.WithCredentials(Username, PasswordFile is null ? Password?.Reveal() : ReadPassword(PasswordFile));
        if (Tls)
            options.WithTlsOptions(ConfigureTls);
        return options;
    }

    /// <summary>Whether a connection that was made with this one is as good for the other.</summary>
    public bool IsSameAs(Broker other) =>
        (Host.ToUpperInvariant(), Port, Tls, Username, Password?.Reveal())
            == (other.Host.ToUpperInvariant(), other.Port, other.Tls, other.Username, other.Password?.Reveal())
        && FileIdentity.AreSame(CaFile, other.CaFile) && FileIdentity.AreSame(CertificateFile, other.CertificateFile)
        && FileIdentity.AreSame(KeyFile, other.KeyFile) && FileIdentity.AreSame(PasswordFile, other.PasswordFile);

    public override string ToString() => Host.Contains(':') && Host[0] != '[' ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static string ReadPassword(string path)
    {
        using StreamReader reader = new(path);
        Span<char> start = stackalloc char[LongestCredential];
        return new StringReader(start[..reader.ReadBlock(start)].ToString()).ReadLine() ?? "";
    }

    private void ConfigureTls(MqttClientTlsOptionsBuilder tls)
    {
        // A home's own authority publishes no revocation list.
        tls.UseTls().WithTargetHost(Host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (CaFile is not null)
            tls.WithTrustChain(Certificates.ReadAuthorities(CaFile));
        if (CertificateFile is not null)
            tls.WithClientCertificates([X509Certificate2.CreateFromPemFile(CertificateFile, KeyFile)]);
    }
}
