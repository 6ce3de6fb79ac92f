using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>RTSP, RTMP or HTTP video, decoded by ffmpeg.</summary>
internal sealed class VideoStream : INetworkFeed
{
    /// <summary>Of the start time-out, what a transport gets to bring any video before the other is tried.</summary>
    private const double TrialShare = 0.25;

    private readonly CameraSettings settings;
    private readonly string program, scheme;
    private readonly Queue<RtspTransport> untried = [];
    private readonly StreamTiming timing;
    private FfmpegDecoder decoder;
    private StreamConnection? connection;
    private RtspTransport transport;
    private TimeSpan connectedAt;
    private string? firstFailure;

    public VideoStream(CameraSettings settings, string program)
    {
        (this.settings, this.program) = (settings, program);
        scheme = settings.Source[..settings.Source.IndexOf(':')].ToLowerInvariant();

        // MJPEG over HTTP has no times, and ffmpeg invents them.
        timing = new StreamTiming(settings, hasStamps: !IsHttp);

        // A lost UDP packet costs every frame up to the next key frame, so TCP comes first. It also comes last, with time to
        // spare, for a camera that is only slow. TLS does not cover UDP.
        if (scheme == "rtsp" && settings.Transport == RtspTransport.Auto)
            untried = new Queue<RtspTransport>([RtspTransport.Udp, RtspTransport.Tcp]);
        decoder = Connect(settings.Transport == RtspTransport.Udp ? RtspTransport.Udp : RtspTransport.Tcp);
    }

    public string Mode => (decoder.Header is { } header ? $"{header.Width}x{header.Height} " : "") + "through ffmpeg"
        + (transport == RtspTransport.Udp ? ", over UDP" : "");

    public string? Advice => decoder.IsDamaged
        ? "check the network; if a player shows the picture whole, set camera.keep_damaged = true"
        : null;

    public bool AwaitsKeyFrame => decoder.AwaitsKeyFrame;

    /// <summary>The URL gave one picture and ended.</summary>
    public bool IsSinglePicture { get; private set; }

    private bool IsHttp => scheme.StartsWith("http", StringComparison.Ordinal);

    public TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        TimeSpan askedAt = Camera.Now;
        if (decoder.Header is null && !TryStart(patience, cancellation))
            return null;
        decoder.Child.Output.LimitTo(patience - (Camera.Now - askedAt));
        if (!decoder.MoveNext(cancellation))
            throw Ended();
        IsSinglePicture = IsHttp && decoder.FramesRead == 1 && !decoder.Child.Output.HasMore(cancellation);
        if (IsSinglePicture)
            return null;
        decoder.Log.ForgetErrors();
        return timing.Place(decoder, askedAt);
    }

    public bool TryDecode(out FrameView frame)
    {
        frame = decoder.Frame;
        return !decoder.IsDamaged || settings.KeepsDamagedFrames;
    }

    public void Dispose()
    {
        decoder.Dispose();
        connection?.Dispose();
    }

    private static bool HasAny(string text, params ReadOnlySpan<string> phrases)
    {
        foreach (string phrase in phrases)
        {
            if (text.Contains(phrase, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    /// <returns>False if it is to be called again.</returns>
    private bool TryStart(TimeSpan patience, CancellationToken cancellation)
    {
        TimeSpan trialLeft = connectedAt + settings.StartTimeout * TrialShare - Camera.Now;
        bool isOnTrial = untried.Count > 0 && !decoder.Log.HasVideo && trialLeft < patience;
        try
        {
            if (decoder.ReadHeader(isOnTrial ? trialLeft : patience, cancellation))
                return true;
        }
        catch (TimeoutException) when (isOnTrial)
        {
            if (!decoder.Log.HasVideo)
                TryNextTransport();
            return false;
        }

        // Another transport mends none of these, and a camera may lock an account that fails twice.
        string end = decoder.Child.DescribeEnd();
        bool isHopeless = HasAny(end, "DESCRIBE failed", "OPTIONS failed", "Connection to tcp", "Failed to resolve");
        if (isHopeless || untried.Count == 0 || firstFailure is not null)
            throw Ended();
        firstFailure = end;
        TryNextTransport();
        return false;
    }

    private void TryNextTransport()
    {
        decoder.Dispose();
        decoder = Connect(untried.Dequeue());
    }

    private FfmpegDecoder Connect(RtspTransport over)
    {
        (transport, connectedAt) = (over, Camera.Now);
        connection?.Dispose();
        connection = new StreamConnection(settings, over);
        try
        {
            return new FfmpegDecoder(connection.Input with
            {
                Program = program,
                Filter = settings is { Width: null, Height: null }
                    ? $"scale='min(iw,{Math.Max(INetworkFeed.UsualWidth, settings.MinimumWidth)})':-2:flags=area"
                    : $"scale={settings.Width ?? -2}:{settings.Height ?? -2}:flags=area",
            });
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    private CaptureException Ended()
    {
        string end = decoder.Child.DescribeEnd();
        if (firstFailure is not null && decoder.Header is null)
            end = $"over TCP {firstFailure}, and over UDP {end}";
        return new CaptureException(connection!.Explain(end));
    }
}
