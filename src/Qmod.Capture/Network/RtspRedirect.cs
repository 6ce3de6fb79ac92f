using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Qmod.Capture;

/// <summary>An address on loopback that sends this user's RTSP clients on to a secret URL, and tells no other user.</summary>
/// <remarks>ffmpeg 4 takes RTSP's options only with a URL on its command line, which every user can read.</remarks>
internal sealed class RtspRedirect(string secretUrl) : IDisposable
{
    private readonly LoopbackServer server = new(1, (client, closing) => Answer(client.Client, secretUrl, closing));

    public string Url => $"rtsp://{server.Address}/";

    public void Dispose() => server.Dispose();

    /// <summary>The kernel lists both ends of a connection on loopback, each with the user who owns it.</summary>
    private static bool IsOfThisUser(Socket accepted)
    {
        const string Established = "01";
        static string Spelt(EndPoint? end) =>
            end is IPEndPoint ip ? $"{BitConverter.ToUInt32(ip.Address.GetAddressBytes()):X8}:{ip.Port:X4}" : "";
        (string near, string far) = (Spelt(accepted.LocalEndPoint), Spelt(accepted.RemoteEndPoint));
        string[][] sockets =
            [.. File.ReadLines("/proc/net/tcp").Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        string? Owner(string from, string to) =>
            Array.Find(sockets, row => row is [_, _, _, Established, ..] && row[1] == from && row[2] == to)?[7];
        return Owner(far, near) is { } user && user == Owner(near, far);
    }

    private static async Task Answer(Socket client, string secretUrl, CancellationToken cancellation)
    {
        try
        {
            if (!IsOfThisUser(client))
                return;
            using StreamReader request = new(new NetworkStream(client));
            string sequence = "";
            while (await request.ReadLineAsync(cancellation) is { Length: > 0 } line)
                sequence = line.StartsWith("CSeq:", StringComparison.Ordinal) ? $"{line}\r\n" : sequence;
            byte[] answer = Encoding.UTF8.GetBytes($"RTSP/1.0 302 Found\r\n{sequence}Location: {secretUrl}\r\n\r\n");
            await client.SendAsync(answer, cancellation);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            // The client has hung up.
        }
    }
}
