using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Encodes every frame at its own size and time, finely enough to keep the camera's noise.</summary>
public sealed class PlainEncoder : IDisposable
{
    /// <summary>It gives way to the service.</summary>
    private const int Niceness = 10;

    private static readonly TimeSpan ShortestStep = TimeSpan.FromSeconds(1.0 / Ivf.UnitsASecond);

    private readonly PlanePool pool = new();
    private readonly FrameBuffer unpadded = new();
    private readonly FrameScaler converter;
    private readonly YuvImage converted;
    private readonly Process process;
    private readonly Task copying;
    private string? complaint;
    private TimeSpan earliest;

    /// <param name="path">A file named .mp4 or .mkv, which is overwritten. Null for Matroska on standard output.</param>
    /// <exception cref="IOException">ffmpeg cannot be started.</exception>
    public PlainEncoder(Ffmpeg ffmpeg, in FrameView first, string? path, bool isLossless)
    {
        // Both containers can be played as far as they got before a power cut.
        string[] container = Path.GetExtension(path)?.ToLowerInvariant() == ".mp4"
            ? ["-movflags", "frag_keyframe+empty_moov", "-f", "mp4"]
            : ["-f", "matroska"];

        // In a session of its own, it outlives Ctrl+C and a dropped SSH connection, and finishes the file.
        process = BackgroundProcess.Start("setsid", Niceness,
        [
            ffmpeg.Path, .. Ivf.Options(ffmpeg), "-vf", $"setsar={first.PixelAspect}:max=1000",
            "-c:v", "libx264", "-preset", "ultrafast", "-qp", isLossless ? "0" : "16", "-x264-params", "fps=30:ipratio=1",
            "-pix_fmt", "yuv420p", "-colorspace", "smpte170m", "-metadata", $"comment={Recording.UprightComment}",
            .. container, "-y", path is null ? "pipe:1" : $"file:{path}",
        ]);
        process.ErrorDataReceived += (_, line) => complaint ??= line.Data;
        process.BeginErrorReadLine();
        copying = path is null ? Task.Factory.StartNew(CopyOutput, TaskCreationOptions.LongRunning) : Task.CompletedTask;
        converted = YuvImage.Take(pool, first.Width & -2, first.Height & -2);
        converter = new FrameScaler(pool, first.Width, first.Height, converted.Width, converted.Height);
    }

    /// <summary>Waits while ffmpeg is busy. Every frame has the size of the first.</summary>
    /// <param name="time">Since the first frame.</param>
    /// <returns>False if ffmpeg has ended.</returns>
    public bool TryEncode(in FrameView frame, TimeSpan time)
    {
        Stream input = process.StandardInput.BaseStream;
        try
        {
            if (unpadded.IsEmpty)
                input.Write(Ivf.StreamHeader(converted.Width, converted.Height));
            converter.Scale(frame, converted);
            unpadded.CopyFrom(converted.AsFrame());
            time = time > earliest ? time : earliest;
            earliest = time + ShortestStep;
            Span<byte> header = stackalloc byte[Ivf.FrameHeaderBytes];
            Ivf.FillFrameHeader(unpadded, time, header);
            input.Write(header);
            for (int plane = 0; plane < unpadded.Format.PlaneCount(); plane++)
                input.Write(unpadded.View[plane].Bytes);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>Waits until the video is whole.</summary>
    /// <returns>What went wrong, if anything.</returns>
    public string? Finish()
    {
        WaitForTheEnd();
        copying.GetAwaiter().GetResult();
        return process.ExitCode == 0 && complaint is null
            ? null
            : $"ffmpeg ended with status {process.ExitCode}. {complaint}".Trim();
    }

    public void Dispose()
    {
        WaitForTheEnd();
        process.Dispose();
        pool.Dispose();
    }

    private void WaitForTheEnd()
    {
        process.StandardInput.BaseStream.Dispose();
        process.WaitForExit();
    }

    // The console's own stream would hide that its reader has gone, and the recording would go on for nobody.
    private void CopyOutput()
    {
        using Stream video = process.StandardOutput.BaseStream;
        using Stream output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        video.CopyTo(output);
    }
}
