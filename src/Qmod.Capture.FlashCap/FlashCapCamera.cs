using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using FlashCap;
using FlashCap.Devices;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A V4L2 camera read by FlashCap. Mode choice, decoding and stall detection are those of the default backend.</summary>
internal sealed class FlashCapCamera : WatchedCamera
{
    private const double CancellationCheckMilliseconds = 100;

    /// <summary>The most that a V4L2 driver grants.</summary>
    private const int MostBuffers = 32;

    private readonly NewestBuffer buffers = new();
    private readonly CameraMode mode;
    private readonly string node;
    private CaptureDevice? device;
    private BufferDecoder? decoder;
    private int decoderStride;

    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer that must not run is FlashCap's.")]
    public FlashCapCamera(string path, CameraSettings settings)
        : base(path, settings)
    {
        // FlashCap leaves out a node that it cannot use, and does not say why.
        using (V4l2Device probe = new(path))
        {
            probe.RequireCamera();
            V4l2Controls.Apply(probe, settings, Name);
        }

        node = CameraSurvey.Resolve(path);
        try
        {
            CaptureDeviceDescriptor descriptor =
                new V4L2Devices().EnumerateDescriptors().FirstOrDefault(found => node.Equals(found.Identity)) ?? throw Gone();
            VideoCharacteristics[] offers = descriptor.Characteristics;
            mode = ModeChooser.Choose([.. offers.Select(ModeOf).OfType<CameraMode>()], settings, Name);
            VideoCharacteristics chosen = offers.First(offer => ModeOf(offer) == mode);
            device = descriptor.OpenWithFrameProcessorAsync(chosen, TranscodeFormats.DoNotTranscode, buffers)
                .GetAwaiter().GetResult();
            Start((V4L2Device)device);
        }
        catch (Exception error) when (error is not CaptureException)
        {
            // The finalizer of a device that never started closes descriptor 0, which is not its own.
            if (device is not null)
                GC.SuppressFinalize(device);
            throw new CaptureException(
                $"{Name}: cannot start ({error.Message}); check that no other program is using the camera, or remove "
                + "camera.backend.",
                error);
        }
    }

    // FlashCap does not set the rate, so the camera's own is unknown.
    public override string Mode => $"{mode with { FramesPerSecond = 0 }} through FlashCap";

    protected override string StallAdvice => "check the camera's cable and the power supply";

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        TimeSpan? arrival = buffers.Take(
            TimeSpan.FromMilliseconds(Math.Clamp(patience.TotalMilliseconds, 0, CancellationCheckMilliseconds)));
        DroppedFrames = buffers.Overtaken;
        // FlashCap does not report unplugging.
        return arrival is null && !File.Exists(node) ? throw Gone() : arrival;
    }

    protected override bool TryDecode(out FrameView frame)
    {
        // FlashCap does not read the stride, but a buffer is all of its rows. A short one gives less than a row, and is refused.
        int rows = mode.Format == CameraFormat.Nv12 ? mode.Height + (mode.Height + 1) / 2 : mode.Height;
        int stride = mode.Format == CameraFormat.Mjpeg || buffers.Taken.Length % rows != 0 ? 0 : buffers.Taken.Length / rows;
        if (decoder is null || stride > decoderStride)
            (decoder, decoderStride) = (new BufferDecoder(mode, stride, isFullRange: false, Settings), stride);
        return decoder.TryDecode(buffers.Taken, out frame);
    }

    protected override void Close()
    {
        if (TryStop())
            return;
        // Only the finalizer releases the device now, and until it does the camera cannot come back under its old name.
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    private static void Start(V4L2Device device)
    {
        // FlashCap asks for two buffers and has room for no more, but a driver may grant more.
        Addresses(device) = new nint[MostBuffers];
        Lengths(device) = new int[MostBuffers];
        device.StartAsync().GetAwaiter().GetResult();

        // A child program that inherited the camera would keep it busy.
        foreach (int descriptor in new[] { Descriptor(device), AbortReader(device), AbortWriter(device) })
            _ = Libc.Control(descriptor, Libc.SetDescriptorFlags, Libc.CloseOnExec);
    }

    private static CameraMode? ModeOf(VideoCharacteristics offer)
    {
        CameraFormat? format = offer.PixelFormat switch
        {
            PixelFormats.YUYV => CameraFormat.Yuyv,
            PixelFormats.UYVY => CameraFormat.Uyvy,
            PixelFormats.NV12 => CameraFormat.Nv12,
            PixelFormats.RGB24 => CameraFormat.Rgb24,
            PixelFormats.JPEG => CameraFormat.Mjpeg,
            _ => null,
        };
        return format is null ? null : new CameraMode(format.Value, offer.Width, offer.Height, offer.FramesPerSecond);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "set_IsRunning")]
    private static extern void SetIsRunning(CaptureDevice device, bool value);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "task")]
    private static extern ref Task? ReadingThread(V4L2Device device);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "pBuffers")]
    private static extern ref nint[] Addresses(V4L2Device device);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "bufferLength")]
    private static extern ref int[] Lengths(V4L2Device device);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "fd")]
    private static extern ref int Descriptor(V4L2Device device);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "abortrfd")]
    private static extern ref int AbortReader(V4L2Device device);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "abortwfd")]
    private static extern ref int AbortWriter(V4L2Device device);

    // Not inlined, so that no reference to the device is left on the stack when it is collected.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryStop()
    {
        (CaptureDevice stopping, device) = (device!, null);
        try
        {
            // Disposing of a running device would wait for ever, on a lock that it already holds.
            stopping.StopAsync().GetAwaiter().GetResult();
            stopping.Dispose();
            return true;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // FlashCap cannot stop an unplugged camera: it throws, and its thread spins for as long as this flag is set.
            SetIsRunning(stopping, false);
            ReadingThread((V4L2Device)stopping)?.Wait(TimeSpan.FromSeconds(2));
            return false;
        }
    }

    private CaptureException Gone() => new(V4l2Device.Explain(Name, Libc.NoDevice, ""));
}
