using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using System.Text.Json;
using Qmod.Imaging;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Answers the other commands over a Unix socket that only root, the service's user and its group can open.</summary>
internal sealed class ControlServer : IDisposable
{
    /// <summary>Viewers wait long for their answers, so they never get all the places.</summary>
    private const int MostClients = LiveViews.MostViewers + 40;
    private const int LongestRequest = 1024, ClientTimeoutMs = 10_000, SilenceMs = 500;
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;
    private const UnixFileMode FolderMode =
        (OwnerAndGroup & ~UnixFileMode.GroupWrite) | UnixFileMode.UserExecute | UnixFileMode.GroupExecute;
    private static readonly TimeSpan SettlingPatience = TimeSpan.FromSeconds(3);

    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly DetectionService service;
    private readonly Func<string?> reload;
    private readonly LiveViews views;

    [SuppressMessage("Usage", "CA2213", Justification = "Clients may outlive the server, and it holds no handle.")]
    private readonly SemaphoreSlim places = new(MostClients);
    private volatile bool stopping;

    /// <param name="reload">Gives the reason if it keeps the old configuration.</param>
    /// <exception cref="IOException">The socket cannot be made, or another service has it.</exception>
    public ControlServer(string path, DetectionService service, Func<string?> reload)
    {
        (Path, this.service, this.reload, views) = (path, service, reload, new LiveViews(service));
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

    /// <summary>While every place is taken, callers wait in the socket's queue. None is turned away.</summary>
    private void Accept()
    {
        while (!stopping)
        {
            try
            {
                Socket client = listener.Accept();
                places.Wait();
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
        try
        {
            if (!Speaks(client))
                return;
            using NetworkStream stream = new(client) { ReadTimeout = ClientTimeoutMs, WriteTimeout = ClientTimeoutMs };
            Converse(stream);
        }
        catch (Exception exception)
        {
            // A client that has gone or fallen silent is no news, and no request is worth the service's life.
            if (exception is not (IOException or SocketException))
                service.Log.Warning($"A command could not be answered: {exception.Message}");
        }
        finally
        {
            client.Dispose();
            places.Release();
        }
    }

    /// <summary>A client that has said nothing gives up its place once they are running out.</summary>
    private bool Speaks(Socket client)
    {
        for (int waitedMs = 0; waitedMs < ClientTimeoutMs; waitedMs += SilenceMs)
        {
            if (client.Poll(TimeSpan.FromMilliseconds(SilenceMs), SelectMode.SelectRead))
                return true;
            if (places.CurrentCount < MostClients / 2)
                break;
        }

        return false;
    }

    private void Converse(Stream stream)
    {
        void Reply(ControlReply reply) => ControlJson.WriteLine(stream, reply, ControlJson.Default.ControlReply);
        void Send(RgbImage picture)
        {
            Reply(new ControlReply(Width: picture.Width, Height: picture.Height));
            stream.Write(picture.Pixels);
        }

        try
        {
            ControlRequest request = ControlJson.ReadLine(stream, ControlJson.Default.ControlRequest, LongestRequest);
            if (request.Action == ControlAction.Frames)
                FrameStream.Send(service, stream);
            else if (request.Action is not (ControlAction.Snapshot or ControlAction.LivePicture))
                Reply(Answer(request));
            else if (views.Show(withAreas: request.Action == ControlAction.Snapshot, Send) is { } refusal)
                Reply(new ControlReply(Error: refusal));
        }
        catch (JsonException)
        {
            Reply(new ControlReply(Error: "The service did not understand. After an upgrade, restart it."));
        }
    }

    private ControlReply Answer(ControlRequest request)
    {
        switch (request.Action)
        {
            case ControlAction.Status:
                return new ControlReply(service.Status);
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
