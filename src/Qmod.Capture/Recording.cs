using Microsoft.Win32.SafeHandles;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Stored frames, all of one size, each given once and in order, with times from the first.</summary>
public abstract class Recording : IFrameSource
{
    /// <summary>The rate assumed for a folder of pictures.</summary>
    public const double DefaultFolderRate = 25;

    private bool hasEnded;

    private protected Recording()
    {
    }

    /// <summary>For progress only: exact for a folder, estimated for a file, and null for a pipe.</summary>
    public long? FrameCount { get; private protected set; }

    /// <summary>The nominal rate. The frames' own times are the truth.</summary>
    public double FramesPerSecond { get; private protected set; }

    /// <param name="input">A Y4M file or pipe, <c>-</c> for Y4M on standard input, a folder of pictures, or any video.</param>
    /// <exception cref="CaptureException">The input is missing, empty, unreadable or too large.</exception>
    /// <exception cref="OperationCanceledException"><paramref name="cancellation"/> came before a pipe's first bytes.</exception>
    public static Recording Open(string input, double folderRate = DefaultFolderRate, CancellationToken cancellation = default)
    {
        if (Directory.Exists(input))
            return new FolderRecording(input, folderRate);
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
                return new Y4mRecording(bytes, name, length, cancellation);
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
        return new VideoRecording(input, cancellation);
    }

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        frame = default;
        time = default;
        try
        {
            hasEnded = hasEnded || cancellation.IsCancellationRequested || !ReadNext(out frame, out time, cancellation);
        }
        catch (OperationCanceledException)
        {
            hasEnded = true;
        }

        return !hasEnded;
    }

    public void Dispose()
    {
        hasEnded = true;
        Close();
        GC.SuppressFinalize(this);
    }

    private protected abstract bool ReadNext(out FrameView frame, out TimeSpan time, CancellationToken cancellation);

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
