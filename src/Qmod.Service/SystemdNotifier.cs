using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Qmod.Service;

/// <summary>Speaks sd_notify. It never waits: what systemd cannot take at once is dropped.</summary>
/// <remarks>
/// The hosting package's notifier opens a socket and allocates for each message, which the watchdog cannot afford.
/// </remarks>
public sealed class SystemdNotifier(string socketPath, TimeSpan? watchdogTimeout) : IDisposable
{
    private readonly Socket socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
    private readonly SocketAddress address =
        new UnixDomainSocketEndPoint(socketPath[0] == '@' ? $"\0{socketPath[1..]}" : socketPath).Serialize();
    private TimeSpan nextFeed;

    /// <summary>
    /// Null when systemd is not listening. The variables are removed, so that child processes do not inherit them.
    /// </summary>
    public static SystemdNotifier? FromEnvironment()
    {
        string? path = Take("NOTIFY_SOCKET"), microseconds = Take("WATCHDOG_USEC"), watched = Take("WATCHDOG_PID");
        TimeSpan? timeout = long.TryParse(microseconds, out long value)
            && (watched is null || watched == $"{Environment.ProcessId}")
            ? TimeSpan.FromMicroseconds(value)
            : null;
        return path is ['/' or '@', _, ..] ? new SystemdNotifier(path, timeout) : null;
    }

    public void Ready() => Send("READY=1"u8);

    public void Reloading(TimeSpan now) =>
        Send(Encoding.ASCII.GetBytes($"RELOADING=1\nMONOTONIC_USEC={(long)now.TotalMicroseconds}"));

    public void Stopping() => Send("STOPPING=1\nSTATUS=Stopping"u8);

    public void Status(string text) => Send(Encoding.UTF8.GetBytes($"STATUS={Text.OneLine(text)}"));

    /// <summary>Cheap enough to call at every frame.</summary>
    public void FeedWatchdog(TimeSpan now)
    {
        if (watchdogTimeout is not { } timeout || now < nextFeed)
            return;
        nextFeed = now + timeout / 4;
        Send("WATCHDOG=1"u8);
    }

    public void Dispose() => socket.Dispose();

    private void Send(ReadOnlySpan<byte> message)
    {
        try
        {
            socket.SendTo(message, SocketFlags.None, address);
        }
        catch (SocketException)
        {
            // There is nobody else to tell, and detection must go on.
        }
    }

    private static string? Take(string variable)
    {
        string? value = Environment.GetEnvironmentVariable(variable);
        Environment.SetEnvironmentVariable(variable, null);
        return value;
    }
}
