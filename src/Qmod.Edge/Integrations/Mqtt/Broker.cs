using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using Qmod.Edge.Configuration;

namespace Qmod.Edge.Integrations.Mqtt;

/// <summary>Where the broker is, and how to prove each side to the other.</summary>
internal sealed record Broker
{
    private const int PlainPort = 1883, TlsPort = 8883, LongestCredential = 4096;

    public required string Host { get; init; }

    public int Port { get; init; }

    public bool Tls { get; init; }

    public string? CaFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    public string? Username { get; init; }

    public Secret<string>? Password { get; init; }

    public string? PasswordFile { get; init; }

    public static Broker? Read(Section section)
    {
        string? host = section.String("host")?.Trim();
        int? port = section.Integer("port", 1, ushort.MaxValue);
        (string? caFile, string? certificateFile) = (section.ExistingFile("ca_file"), section.ExistingFile("certificate_file"));
        bool tls = section.Boolean("tls") ?? (port == TlsPort || (caFile ?? certificateFile) is not null);
        Broker broker = new()
        {
            Host = host ?? "",
            Port = port ?? (tls ? TlsPort : PlainPort),
            Tls = tls,
            CaFile = caFile,
            CertificateFile = certificateFile,
            KeyFile = section.ExistingFile("key_file"),
            Username = ReadCredential(section, "username"),
            Password = ReadCredential(section, "password") is { } password ? new(password) : null,
            PasswordFile = section.ExistingFile("password_file"),
        };
        broker.Check(section);
        return host is null ? null : broker;
    }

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

    public override string ToString() => Host.Contains(':') && Host[0] != '[' ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    private static string? ReadCredential(Section section, string key)
    {
        string? text = section.String(key);
        if (text?.Length > LongestCredential)
            section.Reject(key, $"must be at most {LongestCredential} characters.");
        return text;
    }

    private static string ReadPassword(string path)
    {
        using StreamReader reader = new(path);
        Span<char> start = stackalloc char[LongestCredential];
        return new StringReader(start[..reader.ReadBlock(start)].ToString()).ReadLine() ?? "";
    }

    private void Check(Section section)
    {
        if (section.Has("host") && Uri.CheckHostName(Host) == UriHostNameType.Unknown)
            section.Reject("host", "must be only a host name or an address. Use the keys port, tls and username for the rest.");
        if (!section.Has("host") && section.Has("username"))
            section.Reject("host", "is missing. Name the broker, such as host = \"broker.local\".");
        if (Password is not null && PasswordFile is not null)
            section.Reject("password_file", "cannot be used together with password. Keep one.");
        if (Username is null && (Password is not null || PasswordFile is not null))
            section.Reject("username", "is needed with a password.");
        if (KeyFile is not null && CertificateFile is null)
            section.Reject("certificate_file", "is needed with key_file.");
        if (!Tls && (CaFile ?? CertificateFile) is not null)
            section.Reject("tls", "is false, so the certificates would not be used. Remove it, or them.");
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
