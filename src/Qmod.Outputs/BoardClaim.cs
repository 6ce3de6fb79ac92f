using System.Net.Sockets;

namespace Qmod.Outputs;

/// <summary>Gives one service of a board something that two must not share, and that has no lock of its own.</summary>
public static class BoardClaim
{
    /// <summary>An abstract socket needs no common folder, and goes with its process. Nothing listens on it.</summary>
    /// <param name="name">Of at most 100 bytes.</param>
    /// <returns>The claim, which lasts until it is disposed of; null if another has it.</returns>
    public static IDisposable? TryTake(string name)
    {
        Socket claim = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            claim.Bind(new UnixDomainSocketEndPoint($"\0qmod-{name}"));
            return claim;
        }
        catch (SocketException exception) when (exception.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            claim.Dispose();
            return null;
        }
    }
}
