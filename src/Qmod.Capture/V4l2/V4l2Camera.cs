using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Streams a V4L2 camera through mapped buffers.</summary>
internal sealed unsafe class V4l2Camera : WatchedCamera
{
    private const int Buffers = 4, CancellationCheckMilliseconds = 100;
    private static readonly TimeSpan OldestCredibleFrame = TimeSpan.FromSeconds(2);

    private readonly V4l2Device device;
    private readonly BufferDecoder decoder;
    private readonly nint stream;
    private V4l2Shim.Frame? held;
    private uint? lastSequence;

    public V4l2Camera(string path, CameraSettings settings)
        : base(path, settings)
    {
        device = new V4l2Device(path);
        try
        {
            device.RequireCamera();
            CameraMode wanted = ModeChooser.Choose(device.ListModes(settings), settings, Name);
            uint fourcc = device.Fourccs.First(code => CameraFormats.FromFourcc(code) == wanted.Format);
            V4l2Shim.Format format = new(fourcc, wanted.Width, wanted.Height, 0, 0,
                wanted.FramesPerSecond > 0 ? wanted.FramesPerSecond : settings.WantedRate);
            device.Check(V4l2Shim.SetFormat(device.Descriptor, ref format), $"refuses {wanted}");

            CameraFormat granted = CameraFormats.FromFourcc(format.Fourcc) ?? throw new CaptureException(
                $"{Name}: sends {CameraFormats.FourccText(format.Fourcc)} when asked for {wanted}; try another camera.format.");
            if (FrameLimits.Objection(format.Width, format.Height) is { } objection)
                throw new CaptureException($"{Name}: {objection}.");
            CameraMode mode = new(granted, format.Width, format.Height, format.Rate);
            (Mode, decoder) = (mode.ToString(), new BufferDecoder(mode, format.Stride, format.IsFullRange != 0, settings));
            V4l2Controls.Apply(device, settings, Name);
            device.Check(V4l2Shim.Start(device.Descriptor, Buffers, out stream), "cannot start");
        }
        catch
        {
            device.Dispose();
            throw;
        }
    }

    public override string Mode { get; }

    protected override string StallAdvice => "check the camera's cable and the power supply";

    /// <summary>The driver's time, unless it is zero or on another clock, as some are.</summary>
    public static TimeSpan CaptureTime(long microseconds, TimeSpan now) =>
        microseconds <= now.TotalMicroseconds && microseconds >= (now - OldestCredibleFrame).TotalMicroseconds
            ? TimeSpan.FromTicks(microseconds * TimeSpan.TicksPerMicrosecond)
            : now;

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        GiveBack();
        if (!TryTake((int)Math.Clamp(Math.Ceiling(patience.TotalMilliseconds), 0, CancellationCheckMilliseconds)))
            return null;
        // Frames that queued up meanwhile are stale, and would only cost decoding.
        for (int taken = 1; taken < Buffers && TryTake(0);)
            taken++;
        return CaptureTime(held!.Value.Microseconds, Now);
    }

    protected override bool TryDecode(out FrameView frame)
    {
        V4l2Shim.Frame buffer = held!.Value;
        frame = default;
        return buffer.IsDamaged == 0 && decoder.TryDecode(new ReadOnlySpan<byte>((void*)buffer.Data, buffer.Length), out frame);
    }

    protected override void Close()
    {
        V4l2Shim.Stop(stream);
        device.Dispose();
    }

    private bool TryTake(int milliseconds)
    {
        int result = V4l2Shim.Take(stream, milliseconds, out V4l2Shim.Frame frame);
        if (result == -Libc.TryAgain)
            return false;
        CheckStreaming(result);

        // Some drivers never count, and some restart the count; neither is a loss.
        if (frame.Sequence - lastSequence is > 1 and < 100_000 and uint step)
            DroppedFrames += step - 1;
        DroppedFrames += held is null ? 0 : 1;
        GiveBack();
        (held, lastSequence) = (frame, frame.Sequence);
        return true;
    }

    private void GiveBack()
    {
        if (held is not { } frame)
            return;
        held = null;
        CheckStreaming(V4l2Shim.GiveBack(stream, frame.Index));
    }

    // The call that an unplugging interrupts fails with EINVAL. Only later ones say ENODEV.
    private void CheckStreaming(int result) =>
        device.Check(result == -Libc.InvalidArgument ? -Libc.NoDevice : result, "stopped streaming");
}
