namespace Qmod.Capture;

/// <summary>What reads a V4L2 camera. Other sources have one way each.</summary>
public enum CameraBackend
{
    V4l2,
    FlashCap,
}

/// <summary>What a V4L2 camera is asked to send.</summary>
public enum CameraFormat
{
    Auto,
    Yu12,
    Nv12,
    Yuyv,
    Uyvy,
    Grey,
    Rgb24,
    Bgr24,
    Mjpeg,
}

/// <summary>How much of a ribbon-cable camera's sensor is watched.</summary>
public enum CameraView
{
    Whole,

    /// <summary>What the vendor's program chooses by itself, which is often the middle of the sensor.</summary>
    Cropped,
}

/// <summary>What carries an RTSP camera's video.</summary>
public enum RtspTransport
{
    /// <summary>TCP, or UDP if that brings no video.</summary>
    Auto,
    Tcp,
    Udp,
}

/// <summary>The <c>[camera]</c> section.</summary>
public sealed record CameraSettings
{
    /// <summary>A face can be recognised in a picture of the first width. The second costs a quarter as much.</summary>
    internal const int DetailedWidth = 1280, ModestWidth = 640;

    /// <summary>
    /// <c>auto</c>, a V4L2 device or a link to one, <c>rpicam[:N]</c>, <c>jetson[:N]</c>, an RTSP, RTMP or HTTP URL, or
    /// a recording to play at its own pace. It can hold a password: print <see cref="DisplayName"/>.
    /// </summary>
    public string Source { get; init; } = "auto";

    public CameraBackend Backend { get; init; }

    public CameraFormat Format { get; init; }

    /// <summary>The wanted width, or null for <see cref="DefaultWidth"/>.</summary>
    public int? Width { get; init; }

    public int? Height { get; init; }

    /// <summary>The wanted rate, or null for the nearest to 30.</summary>
    public double? FramesPerSecond { get; init; }

    public Orientation Orientation { get; init; }

    public CameraView View { get; init; }

    /// <summary>A V4L2 camera's controls by name, each with a number or the name of a choice.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Controls { get; init => field = ValueList.Of(value); } =
        ValueList.Of<KeyValuePair<string, string>>([]);

    /// <summary>Further options for <c>rpicam-vid</c>, or properties for <c>nvarguscamerasrc</c>.</summary>
    public IReadOnlyList<string> Arguments { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    public RtspTransport Transport { get; init; }

    /// <summary>Whether a TLS certificate must be for the URL's host, and come from a trusted authority.</summary>
    public bool VerifiesCertificate { get; init; }

    /// <summary>The authorities to trust in place of the system's, as a PEM file.</summary>
    public string? CaFile { get; init; }

    /// <summary>The only TLS keys to trust, as SHA-256 in lower-case hexadecimal. With none, it is the first one seen.</summary>
    public IReadOnlyList<string> Fingerprints { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>Null to take each opening for the first. It is not a key.</summary>
    public ICameraMemory? Memory { get; init; }

    /// <summary>For a stream that ffmpeg complains of though its picture is whole.</summary>
    public bool KeepsDamagedFrames { get; init; }

    /// <summary>The detector's working width. It is not a key of its own.</summary>
    public int MinimumWidth { get; init; } = 320;

    /// <summary>How long a running camera may go without a good frame before it counts as stalled.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The same for the first frame, which waits for a sensor to start or a stream's key frame.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>The source without its login, path and query.</summary>
    public string DisplayName => Redaction.Of(Source);

    /// <summary>What is wrong with <see cref="Source"/> as written, or null. It touches no hardware.</summary>
    public string? SourceProblem => SourceAddress.Parse(Source) is { Kind: SourceKind.Invalid }
        ? $"'{DisplayName}' is not a camera; use auto, a path such as /dev/video0, rpicam, jetson, or an rtsp, rtmp or http URL"
        : null;

    /// <summary>Why this binary cannot use <see cref="Backend"/>, or null.</summary>
    public string? BackendProblem => Backend == CameraBackend.FlashCap && Camera.OpenWithFlashCap is null
        ? "this qmod was built without FlashCap; remove camera.backend, or build it with: ./build.sh publish --flashcap"
        : null;

    /// <summary>A key that this kind of source cannot follow, and the rest of a sentence about it; or null.</summary>
    public (string Key, string Problem)? MisplacedSetting => SourceAddress.Parse(Source).Kind switch
    {
        SourceKind.Rpicam or SourceKind.Jetson when Controls.Count > 0 =>
            ("controls", "is for V4L2 cameras; give a ribbon-cable camera its settings in camera.arguments"),
        SourceKind.Network when Controls.Count > 0 => ("controls", "is for V4L2 cameras; use the camera's own web page"),
        SourceKind.Path or SourceKind.Network when Arguments.Count > 0 =>
            ("arguments", "is for ribbon-cable cameras; remove it, and for a V4L2 camera use [camera.controls]"),
        SourceKind.Network when VerifiesCertificate && !UsesTls =>
            (CaFile is null ? "tls_verify" : "ca_file", "needs TLS; use an rtsps, rtmps or https URL"),
        SourceKind.Network when Fingerprints.Count > 0 && !UsesTls =>
            ("tls_fingerprint", "needs TLS; use an rtsps, rtmps or https URL"),
        SourceKind.Network when Transport == RtspTransport.Udp && UsesTls =>
            ("rtsp_transport", "would send the video unencrypted; remove it"),
        _ => null,
    };

    public bool IsNetwork => SourceAddress.Parse(Source).Kind == SourceKind.Network;

    internal bool UsesTls => Source.Split(':')[0].EndsWith("s", StringComparison.OrdinalIgnoreCase);

    internal double WantedRate => FramesPerSecond ?? 30;

    /// <summary>The most that the board and its bus can spare for detail that only the saved pictures need.</summary>
    internal int AffordableWidth { get; init; } = DetailedWidth;

    /// <summary>What a USB or ribbon camera is asked for when no size is set. A high rate takes the place of detail.</summary>
    internal int DefaultWidth => Math.Max(MinimumWidth, Math.Min(AffordableWidth, WantedRate > 30 ? ModestWidth : DetailedWidth));

    /// <summary>Makes a relative path absolute. A bare name is a path only if it is there, as it is more often a slip.</summary>
    public static string ResolveSource(string source, string folder) => SourceAddress.Parse(source).Kind switch
    {
        SourceKind.Path when !Path.IsPathRooted(source) => Path.GetFullPath(source, folder),
        SourceKind.Invalid when source.Length > 0 && Path.Exists(Path.Combine(folder, source)) =>
            Path.GetFullPath(source, folder),
        _ => source,
    };

    // The generated text would show the password.
    public override string ToString() => DisplayName;
}
