namespace Qmod.Capture;

/// <summary>A network camera's stream as fragmented MP4, repacked by ffmpeg and not decoded.</summary>
/// <remarks>It remembers from one connection to the next what this camera and this ffmpeg need. For one thread.</remarks>
public sealed class StreamCopy(CameraSettings settings, bool withSound, string program) : IDisposable
{
    private static readonly TimeSpan LastBytes = TimeSpan.FromSeconds(1);

    private FfmpegAbilities abilities = new();
    private bool isOverUdp = settings.Transport == RtspTransport.Udp, convertsSound;
    private (StreamConnection Connection, ChildProcess Child, FfmpegLog Log)? open;
    private bool isEnding, hasStalled;

    /// <summary>Apple's players take H.265 only under the name <c>hvc1</c>, which ffmpeg refuses for anything else.</summary>
    public bool IsHevc { get; set; }

    /// <summary>How long it may send nothing.</summary>
    public TimeSpan Patience { get; set; } = settings.StartTimeout;

    /// <summary>Closes any earlier connection. It does not wait for the camera.</summary>
    /// <exception cref="CaptureException">The URL is unusable, or ffmpeg is missing.</exception>
    public void Connect()
    {
        Dispose();
        StreamConnection connection = new(settings, isOverUdp ? RtspTransport.Udp : RtspTransport.Tcp, withSound);
        try
        {
            FfmpegLog log = new(abilities);
            ChildCommand command = (connection.Input with { Program = program }).CopyCommand(abilities, OutputArguments());
            open = (connection, new ChildProcess(command, settings.DisplayName, log), log);
            isEnding = hasStalled = false;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>On cancellation or a stall, ffmpeg is asked for the fragment that it has begun, and then ends.</summary>
    /// <returns>The bytes read: fewer than asked for only at the end.</returns>
    public int Fill(Span<byte> buffer, CancellationToken cancellation)
    {
        ChildProcess child = open!.Value.Child;
        long start = child.Output.Position;
        while (true)
        {
            int filled = (int)(child.Output.Position - start);
            try
            {
                child.Output.LimitTo(isEnding ? LastBytes : Patience);
                return filled + child.Output.Fill(buffer[filled..], isEnding ? CancellationToken.None : cancellation);
            }
            catch (Exception error) when (error is TimeoutException or OperationCanceledException)
            {
                if (isEnding)
                    return (int)(child.Output.Position - start);
                (isEnding, hasStalled) = (true, error is TimeoutException);
                child.Interrupt();
            }
        }
    }

    /// <summary>For use once the stream has ended.</summary>
    /// <returns>Why it did, without secrets; null if it has shown a need that the next connection will meet.</returns>
    public string? ExplainEnd()
    {
        (StreamConnection connection, ChildProcess child, FfmpegLog log) = open!.Value;
        if (hasStalled)
            return connection.Explain($"stalled: no key frame for {Patience.TotalSeconds:0} s");
        string end = child.DescribeEnd();
        bool Says(string phrase) => end.Contains(phrase, StringComparison.OrdinalIgnoreCase);
        (FfmpegAbilities, bool, bool, bool) before = (abilities, isOverUdp, convertsSound, IsHevc);
        abilities = log.Abilities;
        isOverUdp |= settings is { Transport: RtspTransport.Auto, UsesTls: false }
            && (Says("Unsupported Transport") || Says("Nonmatching transport"));

        // MP4 cannot hold G.711, which most cameras send, and AAC from a transport stream lacks its header.
        convertsSound |= withSound && (Says("Could not find tag") || Says("Malformed AAC"));
        IsHevc &= !Says("hvc1");
        return before == (abilities, isOverUdp, convertsSound, IsHevc) ? connection.Explain(end) : null;
    }

    public void Dispose()
    {
        open?.Child.Dispose();
        open?.Connection.Dispose();
        open = null;
    }

    // Sound that stops must not hold the pictures back, and a stream of only key frames must not make a fragment of each.
    private string[] OutputArguments() =>
    [
        "-map", "0:V:0", "-c:v", "copy", .. IsHevc ? ["-tag:v", "hvc1"] : Array.Empty<string>(),
        .. withSound ? ["-map", "0:a:0?", "-c:a", convertsSound ? "aac" : "copy"] : Array.Empty<string>(),
        "-map_metadata", "-1", "-max_interleave_delta", "500000", "-min_frag_duration", "900000",
        "-movflags", "frag_keyframe+empty_moov+default_base_moof", "-flush_packets", "1", "-f", "mp4", "pipe:1",
    ];
}
