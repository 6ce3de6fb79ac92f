using System.CommandLine;
using System.Net;
using Qmod.Configuration;
using Qmod.Web;

namespace Qmod.Edge.Commands;

/// <summary>The options that say how the page is served, by hand or by its unit.</summary>
internal sealed class WebOptions
{
    private const int ShortestPassword = 8;

    private readonly Option<string?> listen = new("--listen") { HelpName = "ADDRESS" };

    private readonly Option<int?> port = new("--port") { HelpName = "N" };

    private readonly Option<string?> passwordFile = new("--password-file")
    {
        Description = $"A file whose first line is the password, of at least {ShortestPassword} characters.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> hosts = new("--host")
    {
        Description = "A further name under which browsers reach the device. It can be repeated.",
        HelpName = "NAME",
    };

    private readonly Option<string?> certificate = new("--certificate")
    {
        Description = "Serve HTTPS with this certificate and its chain, in PEM form.",
        HelpName = "FILE",
    };

    private readonly Option<string?> key = new("--key")
    {
        Description = "The certificate's key, in PEM form. Default: the certificate's own file.",
        HelpName = "FILE",
    };

    /// <param name="aboutListen">Ends that option's description, like <paramref name="aboutPort"/>.</param>
    public WebOptions(Command command, string aboutListen, string aboutPort = "")
    {
        listen.Description = $"The IP address to listen on. {aboutListen}";
        port.Description = $"Default: {WebSettings.UsualPort}. {aboutPort}".TrimEnd();
        foreach (Option option in (Option[])[listen, port, passwordFile, hosts, certificate, key])
            command.Options.Add(option);
    }

    /// <param name="source">Names where it came from.</param>
    /// <param name="known">It stays if the password is the same, and so do the sessions.</param>
    public static PasswordHash Hash(string password, string source, PasswordHash? known)
    {
        if (password.AsSpan().ContainsAny(ConfigurationText.Undecodable, '\0'))
            throw new UsageException($"{source} is not UTF-8. Give the password as UTF-8.");
        if (password.Length < ShortestPassword)
            throw new UsageException($"{source} must be a password of at least {ShortestPassword} characters.");
        return known?.Matches(password) == true ? known : PasswordHash.Of(password);
    }

    public bool HasPassword(ParseResult parsed) => parsed.GetValue(passwordFile) is not null;

    /// <param name="settings">Stands for each option that is not given.</param>
    public WebSettings Read(ParseResult parsed, WebSettings settings)
    {
        string address = parsed.GetValue(listen) ?? settings.Listen;
        address = address == "localhost" ? $"{IPAddress.Loopback}" : address;
        if (!IPAddress.TryParse(address, out _) || !address.AsSpan().ContainsAny('.', ':'))
            throw new UsageException("--listen takes an IP address, such as 0.0.0.0 for every network.");
        int number = parsed.GetValue(port) ?? settings.Port;
        if (number is < 0 or > IPEndPoint.MaxPort)
            throw new UsageException($"--port must be from 0 to {IPEndPoint.MaxPort}.");
        (string? chain, string? secret) = (FullPath(parsed, certificate), FullPath(parsed, key));
        if (secret is not null && chain is null)
            throw new UsageException("--key needs --certificate.");
        return settings with
        {
            Listen = address,
            Port = number,
            Password = parsed.GetValue(passwordFile) is { } path
                ? Hash(ConfigurationText.Read(path).Split('\n')[0], $"The first line of {path}", settings.Password)
                : settings.Password,
            Hosts = parsed.GetValue(hosts) is [_, ..] names ? names : settings.Hosts,
            Certificate = chain ?? settings.Certificate,
            Key = chain is null ? settings.Key : secret,
        };
    }

    private static string? FullPath(ParseResult parsed, Option<string?> option) => parsed.GetValue(option) switch
    {
        null => null,
        "" => throw new UsageException($"{option.Name} takes a file's path."),
        string path => Path.GetFullPath(path),
    };
}
