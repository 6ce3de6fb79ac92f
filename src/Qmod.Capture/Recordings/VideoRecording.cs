using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Any file that ffmpeg can decode.</summary>
internal sealed class VideoRecording : Recording
{
    private readonly string path, location;
    private readonly FfmpegDecoder decoder;

    public VideoRecording(string path, RecordingOptions options, CancellationToken cancellation, string program = "ffmpeg")
        : base(options)
    {
        // The prefix keeps a name with a dash or a colon a name. The list keeps a playlist from reaching the network.
        (this.path, location) = (path, "file:" + path);
        decoder = new FfmpegDecoder(new FfmpegInput(path, location, "file") { Program = program });
        try
        {
            if (!decoder.ReadHeader(TimeSpan.MaxValue, cancellation))
                throw Failure("is not a video that ffmpeg can read, or is damaged");
        }
        catch
        {
            decoder.Dispose();
            throw;
        }

        // Stamps may be sound where the stated rate is not, as in a file of variable rate.
        SetRate(decoder.Log.IsUntimed ? null : decoder.Timeline.FramesPerSecond);
        FrameCount =
            decoder.Log.Duration?.TotalSeconds * decoder.Log.FramesPerSecond is { } count ? (long)Math.Round(count) : null;
        Start = decoder.Log.Created is { } created
            ? new RecordingStart(created, TimeSource.Video)
            : StartByFile(path, decoder.Log.Duration);
    }

    internal override FrameView Current => decoder.Frame;

    private protected override bool IsUpright => decoder.Log.IsUpright;

    private protected override bool IsDamaged => decoder.IsDamaged;

    private protected override bool ReadNext(out TimeSpan time, CancellationToken cancellation)
    {
        bool hasFrame = decoder.MoveNext(cancellation);
        time = decoder.Timeline.Time;
        if (hasFrame)
            return true;

        int? status = decoder.Child.WaitForExit(TimeSpan.FromSeconds(30));
        // Ctrl+C reaches ffmpeg too, and its end is then no fault of the file.
        cancellation.ThrowIfCancellationRequested();
        if (decoder.Log.SawTruncation)
            throw new CaptureException($"{path}: is truncated after {decoder.FramesRead} frames; copy the video again.");
        if (status != 0)
            throw Failure($"cannot be decoded after {decoder.FramesRead} frames");
        if (BrokenFrames > 0 && BrokenFrames == decoder.FramesRead)
            throw new CaptureException($"{path}: has only damaged frames; to read them anyway, set camera.keep_damaged = true.");
        return decoder.FramesRead == 0 ? throw Failure("has no frames") : false;
    }

    private protected override void Close() => decoder.Dispose();

    private CaptureException Failure(string problem)
    {
        string detail = decoder.Child.DescribeEnd().Replace(location + ": ", "", StringComparison.Ordinal);
        return new CaptureException(detail.Contains("matches no streams", StringComparison.Ordinal)
            ? $"{path}: has no video stream; give a video, a Y4M file or a folder of pictures."
            : $"{path}: {problem}: {detail}.");
    }
}
