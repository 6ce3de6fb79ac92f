using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads <c>[mqtt]</c>.</summary>
internal static class MqttSection
{
    private const int PlainPort = 1883, TlsPort = 8883, LongestPrefix = 200;

    public static MqttSettings? Read(Section section, DeviceSection device, FilterReader filters)
    {
        Broker? broker = ReadBroker(section);
        string topicPrefix = ReadPrefix(section, "topic_prefix", "qmod");
        string discoveryPrefix = ReadPrefix(section, "discovery_prefix", "homeassistant");
        bool discovery = section.Boolean("discovery") ?? true;
        bool picture = section.Boolean("picture") ?? true;
        bool? arming = section.Boolean("allow_arming");
        VisitFilter filter = filters.Read(section);
        return broker is null
            ? null
            : new MqttSettings(broker, device.Name, topicPrefix, discovery ? discoveryPrefix : null, picture, arming, filter)
            {
                Links = device.Links,
            };
    }

    private static string ReadPrefix(Section section, string key, string fallback)
    {
        string prefix = (section.String(key) ?? fallback).Trim().TrimEnd('/');
        bool reserved = prefix.StartsWith('$') || prefix.Any(letter => letter is '+' or '#' || char.IsControl(letter));
        if (reserved || prefix.Length is 0 or > LongestPrefix)
            section.Reject(key, $"must be a topic of at most {LongestPrefix} characters, without +, # or a leading $.");
        return prefix;
    }

    private static Broker? ReadBroker(Section section)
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
        Check(broker, section);
        return host is null ? null : broker;
    }

    private static string? ReadCredential(Section section, string key)
    {
        string? text = section.String(key);
        if (text?.Length > Broker.LongestCredential)
            section.Reject(key, $"must be at most {Broker.LongestCredential} characters.");
        return text;
    }

    private static void Check(Broker broker, Section section)
    {
        if (section.Has("host") && Uri.CheckHostName(broker.Host) == UriHostNameType.Unknown)
            section.Reject("host", "must be only a host name or an address. Use the keys port, tls and username for the rest.");
        if (!section.Has("host") && section.Has("username"))
            section.Reject("host", "is missing. Name the broker, such as host = \"broker.local\".");
        if (broker.Password is not null && broker.PasswordFile is not null)
            section.Reject("password_file", "cannot be used together with password. Keep one.");
        if (broker.Username is null && (broker.Password is not null || broker.PasswordFile is not null))
            section.Reject("username", "is needed with a password.");
        if (broker.KeyFile is not null && !section.Has("certificate_file"))
            section.Reject("certificate_file", "is needed with key_file.");
        if (!broker.Tls && (broker.CaFile ?? broker.CertificateFile) is not null)
            section.Reject("tls", "is false, so the certificates would not be used. Remove it, or them.");
    }
}
