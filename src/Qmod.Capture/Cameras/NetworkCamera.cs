using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>An RTSP or HTTP camera, decoded by ffmpeg.</summary>
internal sealed class NetworkCamera : WatchedCamera
{
    private const int UsualWidth = 640;

    private readonly FfmpegDecoder decoder;

    // MJPEG over HTTP has no times, and ffmpeg invents them, so only RTSP's are believed.
    private readonly StreamClock? clock;
    private TimeSpan lastTimely = Now;

    public NetworkCamera(CameraSettings settings, string program = "ffmpeg")
        : base(settings.DisplayName, settings)
    {
        int colon = settings.Source.IndexOf(':');
        string scheme = settings.Source[..colon].ToLowerInvariant();
        bool isRtsp = scheme.StartsWith("rtsp", StringComparison.Ordinal);
        clock = isRtsp ? new StreamClock() : null;
        // Decoding on several frames at once would delay each of them. A lost UDP packet would smear the picture.
        string[] options =
        [
            "-protocol_whitelist", "http,https,httpproxy,tcp,tls,udp,rtp,crypto", "-thread_type", "slice", "-fpsprobesize", "2",
            .. isRtsp ? ["-rtsp_flags", "prefer_tcp", "-allowed_media_types", "video"] : new[] { "-analyzeduration", "500000" },
        ];
        decoder = new FfmpegDecoder(
            new FfmpegInput(Name, scheme + settings.Source[colon..], options, ScaleFilter(settings), program));
    }

    public override string Mode =>
        decoder.Header is { } header ? $"{header.Width}x{header.Height} through ffmpeg" : "through ffmpeg";

    protected override string StallAdvice => "check the camera's power and the network";

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        if (decoder.Header is null && !decoder.ReadHeader(patience, cancellation))
            throw Ended();
        decoder.Child.Output.LimitTo(patience);
        if (!decoder.MoveNext(cancellation))
            throw Ended();
        decoder.Log.ForgetErrors();

        TimeSpan now = Now, captured = clock?.ToLocal(decoder.Time, now) ?? now;
        if (now - captured < Settings.StallTimeout)
            lastTimely = now;
        // The backlog is in the network's buffers, where only a new connection can drop it. A burst after a hiccup is let pass.
        if (now - lastTimely > Settings.StallTimeout * 2)
        {
            throw new CaptureException(
                $"{Name}: the stream has fallen behind; use the camera's sub-stream or a lower frame rate.");
        }

        return captured;
    }

    protected override bool TryDecode(out FrameView frame)
    {
        frame = decoder.Frame;
        return true;
    }

    protected override void Close() => decoder.Dispose();

    private static string ScaleFilter(CameraSettings settings) => settings is { Width: null, Height: null }
        ? $"scale='min(iw,{Math.Max(UsualWidth, settings.MinimumWidth)})':-2:flags=area,"
        : $"scale={settings.Width ?? -2}:{settings.Height ?? -2}:flags=area,";

    private CaptureException Ended()
    {
        string end = Redaction.Scrub(decoder.Child.DescribeEnd(), Settings.Source);
        return new CaptureException($"{Name}: {end}; check the address, the password and the network.");
    }
}
