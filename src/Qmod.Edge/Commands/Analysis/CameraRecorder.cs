using Qmod.Capture;
using Qmod.Service;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary>Takes a camera's frames to a video. Whatever ends it, the frames until then are kept.</summary>
/// <param name="path">Null for standard output.</param>
internal sealed class CameraRecorder(Ffmpeg ffmpeg, string? path, bool isLossless)
{
    private const int FramesBetweenDiskChecks = 10;

    private long frames;
    private TimeSpan recorded;

    /// <summary>It stops before the disk has less.</summary>
    public long LeastFreeBytes { get; init; }

    public static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/";

    public void Record(Camera camera, TimeSpan length, TextWriter messages, CancellationToken cancellation)
    {
        if (LackOfRoom() is { } lack)
            throw new CommandFailedException(lack);
        if (!camera.TryRead(out FrameView first, out TimeSpan start, cancellation))
            throw new OperationCanceledException(cancellation);
        if (path is not null)
            new FileStream(path, FileMode.CreateNew).Dispose();
        messages.WriteLine(Text.OneLine($"Recording {camera.Name} for {length.TotalSeconds} seconds."));
        using PlainEncoder encoder = new(ffmpeg, first, path, isLossless);
        string? problem;
        using (ProgressLine progress = ProgressLine.On(messages, "seconds", (long)Math.Ceiling(length.TotalSeconds)))
            problem = Encode(camera, encoder, first, start, length, progress, cancellation);
        if (encoder.Finish() is { } failure)
            throw new CommandFailedException($"{path ?? "The video"} could not be written to its end. {failure}");

        messages.WriteLine(Text.OneLine($"Recorded {frames} frames in {recorded.TotalSeconds:F1} s"
            + (path is null ? "." : $": {path}, {new FileInfo(path).Length / 1e6:F1} MB.")));
        if (camera.DroppedFrames > 0)
            messages.WriteLine($"{camera.DroppedFrames} more were lost, as the board or the disk did not keep up.");
        if (problem is not null)
            throw new CommandFailedException($"The recording ended early. {problem}");
    }

    /// <returns>Why it ended early, unless that was asked for or is the encoder's to say.</returns>
    private string? Encode(
        Camera camera, PlainEncoder encoder, FrameView frame, TimeSpan start, TimeSpan length, ProgressLine progress,
        CancellationToken cancellation)
    {
        (int width, int height, TimeSpan time) = (frame.Width, frame.Height, start);
        try
        {
            while (time - start < length && encoder.TryEncode(frame, time - start))
            {
                (frames, recorded) = (frames + 1, time - start);
                progress.Show((long)recorded.TotalSeconds, recorded / length);
                if (frames % FramesBetweenDiskChecks == 0 && LackOfRoom() is { } lack)
                    return lack;
                if (!camera.TryRead(out frame, out time, cancellation))
                    break;
                if ((frame.Width, frame.Height) != (width, height))
                    return "The camera's picture has changed its size.";
            }

            return null;
        }
        catch (CaptureException lost)
        {
            return lost.Message;
        }
    }

    private string? LackOfRoom() => path is not null && Disk.FreeBytes(FolderOf(path)) < LeastFreeBytes
        ? $"Under {LeastFreeBytes / 1e6:F0} MB are free in {FolderOf(path)}. Record to another disk, or to - over SSH."
        : null;
}
