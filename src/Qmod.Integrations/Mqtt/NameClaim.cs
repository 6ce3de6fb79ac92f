using System.Net.Sockets;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Keeps two services of one board from taking one name at a broker, where each would throw the other off.</summary>
internal static class NameClaim
{
    /// <summary>An abstract socket needs no common folder, and goes with its process. Nothing listens on it.</summary>
    /// <returns>The claim, which lasts until it is disposed of.</returns>
    /// <exception cref="IOException">Another service has the name.</exception>
    public static IDisposable Take(Broker broker, string identity)
    {
        Socket claim = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            claim.Bind(new UnixDomainSocketEndPoint($"\0qmod-mqtt-{Text.Hash($"{broker.Host} {broker.Port} {identity}")}"));
            return claim;
        }
        catch (SocketException exception) when (exception.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            claim.Dispose();
            throw new IOException("Another qmod on this board has the same name there. Give each a device.name of its own.");
        }
    }
}
