using System.Net.Sockets;
using System.Text.Json;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The running service's camera, whose frames come through the control socket as the detector gets them.</summary>
public sealed class ServiceCamera : Camera
{
    private const int LongestReply = 4096;

    private readonly Socket socket;
    private readonly BufferedStream stream;
    private readonly FrameBuffer picture = new();

    /// <exception cref="ControlException">The service cannot be reached.</exception>
    public ServiceCamera(ControlClient service)
    {
        ServiceStatus status = service.Send(new ControlRequest(ControlAction.Status));
        (Name, Mode) = (status.Camera, status.CameraMode ?? "");
        socket = service.Connect();
        NetworkStream connection = new(socket);
        stream = new BufferedStream(connection);
        ControlJson.WriteLine(connection, new ControlRequest(ControlAction.Frames), ControlJson.Default.ControlRequest);
    }

    public override string Name { get; }

    public override string Mode { get; }

    public override bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        frame = default;
        time = default;
        using CancellationTokenRegistration hangUp = cancellation.Register(socket.Dispose);
        try
        {
            ControlReply reply = ControlJson.ReadLine(stream, ControlJson.Default.ControlReply, LongestReply);
            if (reply.Error is not null)
                throw new CaptureException(reply.Error);
            if (reply.Frame is not { } header || FrameLimits.Objection(reply.Width, reply.Height) is not null)
                throw new JsonException();
            stream.ReadExactly(picture.Reset(header.Format, reply.Width, reply.Height, header.IsFullRange));
            frame = picture.View with { PixelAspect = header.PixelAspect };
            (time, DroppedFrames) = (new TimeSpan(header.Ticks), header.Lost);
            return true;
        }
        catch (Exception error) when (error is IOException or JsonException or ObjectDisposedException)
        {
            return cancellation.IsCancellationRequested
                ? false
                : throw new CaptureException("The service has stopped sending frames. 'qmod status' says if it runs.", error);
        }
    }

    public override void Dispose()
    {
        stream.Dispose();
        socket.Dispose();
    }
}
