using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text.Json;
using Qmod.Imaging;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Answers the other commands over a Unix socket that only root, the service's user and its group can open.</summary>
internal sealed class ControlServer : IDisposable
{
    private const int LongestRequest = 1024, MostClients = 8, ClientTimeoutMs = 10_000;
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;
    private const UnixFileMode FolderMode =
        (OwnerAndGroup & ~UnixFileMode.GroupWrite) | UnixFileMode.UserExecute | UnixFileMode.GroupExecute;
    private static readonly TimeSpan SnapshotPatience = TimeSpan.FromSeconds(15), SettlingPatience = TimeSpan.FromSeconds(3);

    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly DetectionService service;
    private readonly Func<string?> reload;

    // At most one for each client that has been served at the same time.
    private readonly ConcurrentStack<RgbImage> sparePictures = new();
    private volatile bool stopping;
    private int clients;

    /// <param name="reload">Gives the reason if it keeps the old configuration.</param>
    /// <exception cref="IOException">The socket cannot be made, or another service has it.</exception>
    public ControlServer(string path, DetectionService service, Func<string?> reload)
    {
        (Path, this.service, this.reload) = (path, service, reload);
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!, FolderMode);
            RemoveStaleSocket(path);
            listener.Bind(new UnixDomainSocketEndPoint(path));

            // Nobody can connect before Listen, so there is no moment with the wrong permissions.
            File.SetUnixFileMode(path, OwnerAndGroup);
            listener.Listen();
        }
        catch (Exception exception) when (exception is IOException or SocketException or UnauthorizedAccessException)
        {
            listener.Dispose();
            throw new IOException($"{path}: {exception.Message.TrimEnd('.')}.", exception);
        }

        new Thread(Accept) { Name = "control", IsBackground = true }.Start();
    }

    public string Path { get; }

    /// <summary>Also removes the socket's file.</summary>
    public void Dispose()
    {
        stopping = true;
        listener.Dispose();
    }

    private static void RemoveStaleSocket(string path)
    {
        if (!File.Exists(path))
            return;
        if (new FileInfo(path).Length > 0)
            throw new IOException("A file is in the way");
        if (new ControlClient(path).IsServiceRunning)
            throw new IOException("Another qmod is using it");
        File.Delete(path);
    }

    private void Accept()
    {
        while (!stopping)
        {
            try
            {
                Socket client = listener.Accept();
                if (Volatile.Read(ref clients) >= MostClients)
                {
                    client.Dispose();
                    continue;
                }

                Interlocked.Increment(ref clients);
                new Thread(() => Serve(client)) { Name = "client", IsBackground = true }.Start();
            }
            catch (Exception exception) when (exception is SocketException or ObjectDisposedException)
            {
                // Either the server is stopping, or descriptors have run out for the moment.
                Thread.Sleep(100);
            }
        }
    }

    private void Serve(Socket client)
    {
        RgbImage? picture = null;
        try
        {
            using NetworkStream stream =
                new(client, ownsSocket: true) { ReadTimeout = ClientTimeoutMs, WriteTimeout = ClientTimeoutMs };
            ControlReply reply;
            try
            {
                reply = Answer(ControlJson.ReadLine(stream, ControlJson.Default.ControlRequest, LongestRequest), ref picture);
            }
            catch (JsonException)
            {
                reply = new ControlReply(Error: "The service did not understand. After an upgrade, restart it.");
            }

            ControlJson.WriteLine(stream, reply, ControlJson.Default.ControlReply);
            if (picture is not null)
                stream.Write(picture.Pixels);
        }
        catch (Exception exception)
        {
            // A client that has gone or fallen silent is no news, and no request is worth the service's life.
            if (exception is not (IOException or SocketException))
                service.Log.Warning($"A command could not be answered: {exception.Message}");
        }
        finally
        {
            if (picture is not null)
                sparePictures.Push(picture);
            client.Dispose();
            Interlocked.Decrement(ref clients);
        }
    }

    private ControlReply Answer(ControlRequest request, ref RgbImage? picture)
    {
        switch (request.Action)
        {
            case ControlAction.Status:
                return new ControlReply(service.Status);
            case ControlAction.Snapshot or ControlAction.LivePicture:
                Task<Snapshot> snapshot = service.RequestSnapshot();
                if (service.Status.State == ServiceState.NoCamera || !snapshot.Wait(SnapshotPatience))
                    return new ControlReply(Error: "The service has no picture from its camera. 'qmod status' says why.");
                picture = sparePictures.TryPop(out RgbImage? spare) ? spare : new RgbImage();
                snapshot.Result.DrawOn(picture, withAreas: request.Action == ControlAction.Snapshot);
                return new ControlReply(Width: picture.Width, Height: picture.Height);
            case ControlAction.Arm or ControlAction.Disarm:
                service.SetArmed(request.Action == ControlAction.Arm, "command");
                break;
            case ControlAction.ArmIn or ControlAction.DisarmFor when request.Seconds is not (> 0 and <= ArmTimer.LongestSeconds):
                return new ControlReply(Error: "The time must be more than nothing, and at most a year.");
            case ControlAction.ArmIn:
                service.ArmIn(TimeSpan.FromSeconds(request.Seconds), "command");
                break;
            case ControlAction.DisarmFor:
                service.DisarmFor(TimeSpan.FromSeconds(request.Seconds), "command");
                break;
            case ControlAction.Reload:
                return reload() is { } refusal ? new ControlReply(Error: refusal) : new ControlReply(service.Status);
            case ControlAction.OutputsOff:
                service.Outputs.SwitchAllOff();
                break;
            case ControlAction.TestOutput:
                if (request.Seconds is not (> 0 and <= ControlRequest.LongestTestSeconds)
                    || !service.Outputs.Test(request.Output ?? "", TimeSpan.FromSeconds(request.Seconds)))
                {
                    return new ControlReply(Error: "The service has no such output, or the time is out of range.");
                }

                service.Log.Notice($"Testing output {request.Output} for {request.Seconds} s.");
                break;
        }

        // The answer shows what has been switched, and a new arm state is on the disk by then.
        bool isOfOutputs = request.Action is ControlAction.OutputsOff or ControlAction.TestOutput;
        Task done = isOfOutputs ? service.Outputs.Served : service.Settled();
        done.Wait(SettlingPatience);
        return new ControlReply(service.Status);
    }
}
