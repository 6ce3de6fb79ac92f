using Microsoft.Win32.SafeHandles;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Stored frames, all of one size, each given once and in order, with times from the first.</summary>
public abstract class Recording : IFrameSource
{
    /// <summary>The rate assumed for a folder of pictures.</summary>
    public const double DefaultFolderRate = 25;

    /// <summary>A video with this comment has been turned already, as the camera's settings say.</summary>
    public const string UprightComment = "qmod:upright";

    private readonly FrameTurner turner;
    private long framesRead;
    private bool hasEnded;

    private protected Recording(RecordingOptions options) => (Options, turner) = (options, new FrameTurner(options.Orientation));

    /// <summary>For progress only: exact for a folder, estimated for a file, and null for a pipe.</summary>
    public long? FrameCount { get; private protected set; }

    /// <summary>The nominal rate. The frames' own times are the truth.</summary>
    public double FramesPerSecond { get; private protected set; }

    /// <summary>Null for a pipe, and for pictures that are not timed by their EXIF.</summary>
    public RecordingStart? Start { get; private protected set; }

    /// <summary>Damaged frames that have been left out.</summary>
    public long BrokenFrames { get; private set; }

    /// <summary>The recording has no usable times, and none were forced on it.</summary>
    public bool IsRateAssumed { get; private set; }

    /// <summary>The frame last read, before it is turned.</summary>
    internal abstract FrameView Current { get; }

    private protected RecordingOptions Options { get; }

    private protected virtual bool IsUpright => false;

    /// <summary>Whether the frame last read is.</summary>
    private protected virtual bool IsDamaged => false;

    /// <param name="input">A Y4M file or pipe, <c>-</c> for Y4M on standard input, a folder of pictures, or any video.</param>
    /// <exception cref="CaptureException">The input is missing, empty, unreadable or too large.</exception>
    /// <exception cref="OperationCanceledException"><paramref name="cancellation"/> came before a pipe's first bytes.</exception>
    public static Recording Open(string input, RecordingOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RecordingOptions();
        if (Directory.Exists(input))
            return FolderRecording.OpenFolder(input, options);
        if (input.Contains("://", StringComparison.Ordinal) && !File.Exists(input))
        {
            throw new CaptureException(
                $"{Redaction.Of(input)}: a stream is not a recording; set it as camera.source for qmod run.");
        }

        if (input.StartsWith("/dev/video", StringComparison.Ordinal) || input.StartsWith("/dev/v4l/", StringComparison.Ordinal))
            throw new CaptureException($"{input}: a camera is not a recording; set it as camera.source for qmod run.");

        string name = input == "-" ? "standard input" : input;
        SafeFileHandle file = input == "-" ? new SafeFileHandle(0, ownsHandle: false) : Libc.OpenForReading(input);
        ByteInput bytes = new(file, name);
        try
        {
            long? length = LengthOf(file);
            if (Y4mReader.ReadMagic(bytes, cancellation))
                return new Y4mRecording(bytes, name, length, options, cancellation);
            if (bytes.Position == 0)
                throw new CaptureException($"{name}: is empty; there is no video to read.");
            if (input == "-" || length is null)
                throw new CaptureException($"{name}: a pipe must carry Y4M; feed it from: ffmpeg -i VIDEO -f yuv4mpegpipe -");
        }
        catch
        {
            bytes.Dispose();
            throw;
        }

        bytes.Dispose();
        return new VideoRecording(input, options, cancellation);
    }

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        frame = default;
        time = default;
        try
        {
            while (!hasEnded && !cancellation.IsCancellationRequested && ReadNext(out time, cancellation))
            {
                if (Options.ForcedRate is not null || IsRateAssumed)
                    time = TimeOf(framesRead);
                framesRead++;
                if (!IsDamaged || !Options.DropsDamagedFrames)
                {
                    frame = IsUpright ? Current : turner.Turn(Current);
                    return true;
                }

                BrokenFrames++;
            }
        }
        catch (OperationCanceledException)
        {
            // It ends as it does when it is cancelled between frames.
        }

        hasEnded = true;
        return false;
    }

    public void Dispose()
    {
        hasEnded = true;
        Close();
        GC.SuppressFinalize(this);
    }

    /// <param name="stated">Null if the recording has no times, or absurd ones.</param>
    private protected void SetRate(double? stated) =>
        (FramesPerSecond, IsRateAssumed) =
            (Options.ForcedRate ?? stated ?? Options.AssumedRate, (Options.ForcedRate ?? stated) is null);

    /// <summary>A camera closes its file when the recording ends.</summary>
    private protected static RecordingStart? StartByFile(string path, TimeSpan? length) =>
        File.GetLastWriteTime(path) is var end && end - DateTime.UnixEpoch > length
            ? new RecordingStart(DateTime.SpecifyKind(end - length.Value, DateTimeKind.Unspecified), TimeSource.File)
            : null;

    private protected TimeSpan TimeOf(long frame) =>
        TimeSpan.FromTicks((long)Math.Round(frame * (TimeSpan.TicksPerSecond / FramesPerSecond)));

    private protected abstract bool ReadNext(out TimeSpan time, CancellationToken cancellation);

    private protected abstract void Close();

    private static long? LengthOf(SafeFileHandle file)
    {
        try
        {
            return RandomAccess.GetLength(file);
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }
}
