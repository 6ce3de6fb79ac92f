using System.Net.Sockets;
using System.Text.Json;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The service cannot be reached, or has refused.</summary>
public sealed class ControlException(string message, Exception? cause = null) : ExplainedException(message, cause);

/// <summary>Asks the running service. Every failure is a <see cref="ControlException"/>.</summary>
public sealed record ControlClient(string Path)
{
    private const int LongestReply = 1 << 20;

    /// <summary>For each step of an exchange.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The service's name in systemd, for the remedies.</summary>
    public string Unit { get; init; } = "qmod";

    public bool IsServiceRunning
    {
        get
        {
            using Socket? socket = TryConnect();
            return socket is not null;
        }
    }

    public ServiceStatus Send(ControlRequest request) =>
        Exchange(request, (reply, _) => reply.Status ?? throw new JsonException());

    public FrameBuffer TakeSnapshot(ControlAction kind = ControlAction.Snapshot) => Exchange(new(kind), (reply, stream) =>
    {
        if (FrameLimits.Objection(reply.Width, reply.Height, minimumSide: 1) is not null)
            throw new JsonException();
        FrameBuffer picture = new();
        stream.ReadExactly(picture.Reset(PixelFormat.Rgb24, reply.Width, reply.Height));
        return picture;
    });

    internal Socket Connect() => TryConnect() ?? throw new ControlException(
        $"The service is not running: nothing answers at {Path}. Start it with 'sudo systemctl start {Unit}'.");

    private T Exchange<T>(ControlRequest request, Func<ControlReply, Stream, T> read)
    {
        using Socket socket = Connect();
        try
        {
            using NetworkStream stream = new(socket);
            using BufferedStream buffered = new(stream);
            ControlJson.WriteLine(stream, request, ControlJson.Default.ControlRequest);
            ControlReply reply = ControlJson.ReadLine(buffered, ControlJson.Default.ControlReply, LongestReply);
            return reply.Error is null ? read(reply, buffered) : throw new ControlException(reply.Error);
        }
        catch (Exception exception) when (exception is IOException or JsonException)
        {
            throw new ControlException(
                $"The service at {Path} gave no proper answer. See 'journalctl -u {Unit}', or restart it.", exception);
        }
    }

    private Socket? TryConnect()
    {
        Socket socket = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
        {
            ReceiveTimeout = (int)Timeout.TotalMilliseconds,
            SendTimeout = (int)Timeout.TotalMilliseconds,
        };
        try
        {
            socket.Connect(new UnixDomainSocketEndPoint(Path));
            return socket;
        }
        catch (Exception exception) when (exception is SocketException or ArgumentException)
        {
            socket.Dispose();
            return exception is SocketException { SocketErrorCode: SocketError.AccessDenied }
                ? throw new ControlException(
                    $"No permission to open {Path}. Use sudo, or join the service's group: sudo adduser $USER qmod.")
                : null;
        }
    }
}
