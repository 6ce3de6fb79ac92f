using System.Net;
using System.Net.Sockets;
using Qmod.Web;

namespace Qmod.Edge.Commands;

/// <summary>Tells the owner how to reach the page.</summary>
internal static class WebDirections
{
    /// <param name="token">Null if there is a password.</param>
    public static string For(WebSettings settings, string? token) => string.Join("\n\n", Paragraphs(settings, token));

    private static IEnumerable<string> Paragraphs(WebSettings settings, string? token)
    {
        (IPAddress address, int port) = (IPAddress.Parse(settings.Listen), settings.Port);
        string scheme = settings.Certificate is null ? "http" : "https";
        string host = address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : $"{address}";
        if (!IPAddress.IsLoopback(address))
        {
            bool isAny = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
            host = settings.Hosts is [string name, ..] ? name : isAny ? $"{Environment.MachineName}.local" : host;
            yield return $"Open this, and give the password:\n\n    {scheme}://{host}:{port}/";
            if (settings.Certificate is null)
                yield return "The connection is not encrypted, so use it only on a network that you trust.";
            yield break;
        }

        string user = Environment.GetEnvironmentVariable("SUDO_USER") ?? Environment.UserName;
        string device = Environment.GetEnvironmentVariable("SSH_CONNECTION")?.Split(' ') is [_, _, string own, string sshPort]
            ? $"{(sshPort == "22" ? "" : $"-p {sshPort} ")}{user}@{own}"
            : $"{user}@{Environment.MachineName}.local";
        yield return $"On your own computer, run:\n\n    ssh -N -L {port}:{host}:{port} {device}";
        string nearEnd = address.Equals(IPAddress.IPv6Loopback) ? "localhost" : "127.0.0.1";
        yield return $"Then open:\n\n    {scheme}://{nearEnd}:{port}/{(token is null ? "" : $"?token={token}")}";
    }
}
