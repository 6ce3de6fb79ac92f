namespace Qmod.Capture;

/// <summary>How one run of ffmpeg reaches a camera's stream, with its secrets kept and its TLS checked.</summary>
internal sealed class StreamConnection : IDisposable
{
    private const string Protocols = "http,https,httpproxy,tcp,tls,udp,rtp,crypto,rtmp,rtmps";

    private readonly CameraSettings settings;
    private readonly TlsTunnel? tunnel;
    private RtspRedirect? redirect;

    public StreamConnection(CameraSettings settings, RtspTransport over, bool withSound = false)
    {
        this.settings = settings;
        string scheme = settings.Source[..settings.Source.IndexOf(':')].ToLowerInvariant();
        bool isRtsp = scheme.StartsWith("rtsp", StringComparison.Ordinal);
        List<(string, string)> options = [], hints = [("fpsprobesize", "2")];
        if (isRtsp)
        {
            options.Add(("rtsp_transport", over == RtspTransport.Udp ? "udp" : "tcp"));
            options.Add(("allowed_media_types", withSound ? "video+audio" : "video"));
        }
        else
        {
            hints.Add(("analyzeduration", "500000"));
        }

        if (over == RtspTransport.Udp && isRtsp)
            options.Add(("buffer_size", $"{1 << 20}"));
        tunnel = settings.UsesTls ? new TlsTunnel(settings) : null;
        Input = new FfmpegInput(settings.DisplayName, tunnel?.LocalUrl ?? scheme + settings.Source[scheme.Length..], Protocols)
        {
            Options = options,
            Hints = hints,
            OnwardOptions = scheme.StartsWith("http", StringComparison.Ordinal) ? OnwardTlsOptions() : [],
            IsSecret = settings.UsesTls || settings.DisplayName != settings.Source,
            Disguise = isRtsp ? secret => (redirect ??= new RtspRedirect(secret)).Url : null,
        };
    }

    public FfmpegInput Input { get; }

    /// <summary>A message without secrets, with the remedy.</summary>
    /// <param name="end">How ffmpeg ended.</param>
    public string Explain(string end) => tunnel?.Refusal is { } refusal
        ? $"{settings.DisplayName}: {refusal}."
        : $"{settings.DisplayName}: {Redaction.Scrub(tunnel?.Problem ?? end, settings.Source)}; "
            + "check the address, the password and the network.";

    public void Dispose()
    {
        redirect?.Dispose();
        tunnel?.Dispose();
    }

    /// <summary>A redirect or a playlist may name a server in full, which ffmpeg then reaches by itself, with no login.</summary>
    private List<(string, string)> OnwardTlsOptions() => (settings.VerifiesCertificate, settings.CaFile) switch
    {
        (false, _) => [],
        (true, null) => [("tls_verify", "1")],
        (true, string file) => [("tls_verify", "1"), ("ca_file", file)],
    };
}
