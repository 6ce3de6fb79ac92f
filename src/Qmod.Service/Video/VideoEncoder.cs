using System.ComponentModel;
using System.Diagnostics;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Storage;
using ThreadState = System.Diagnostics.ThreadState;

namespace Qmod.Service;

/// <summary>One run of ffmpeg at the lowest priority: frames go in, and H.264 comes out as fragments of about a second.</summary>
/// <remarks>Each frame has its own time, so a lost one costs nothing.</remarks>
public sealed class VideoEncoder : IDisposable
{
    private const string Advice = "run: sudo apt install ffmpeg";
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Process process;
    private readonly Stream input;
    private readonly Task reading;
    private readonly Lock gate = new();
    private string? complaint, killedFor;
    private TimeSpan processorTime;
    private bool isDisposed;

    /// <param name="take">Called on a thread of its own.</param>
    /// <exception cref="IOException">It cannot be started.</exception>
    internal VideoEncoder(Ffmpeg ffmpeg, int niceness, FrameRing source, Action<Mp4Fragment> take)
    {
        process = BackgroundProcess.Start(ffmpeg.Path, niceness, Arguments(ffmpeg, source.FramesPerSecond));
        process.ErrorDataReceived += (_, line) => complaint ??= line.Data;
        process.BeginErrorReadLine();
        input = process.StandardInput.BaseStream;
        reading = Task.Factory.StartNew(() => Read(take), TaskCreationOptions.LongRunning);
        TryWrite(Ivf.StreamHeader(source.Width, source.Height));
    }

    /// <summary>Finds ffmpeg, and asks what it can do.</summary>
    /// <exception cref="CaptureException">It is missing, or cannot encode H.264.</exception>
    public static Ffmpeg Find(string program)
    {
        string Ask(params string[] question) => ChildProcess.Ask(
            new ChildCommand(program, ["-hide_banner", .. question], Advice), "video", Patience, CancellationToken.None);
        string encoders = Ask("-encoders");
        if (!encoders.Contains("Encoders:", StringComparison.Ordinal))
            throw new CaptureException($"video: {program} does not answer; try: {program} -encoders", new TimeoutException());
        return encoders.Contains(" libx264 ", StringComparison.Ordinal)
            ? new Ffmpeg(ProgramPath.Find(program) ?? program, Ask("-h", "long").Contains("-fps_mode", StringComparison.Ordinal))
            : throw new CaptureException($"video: this {program} lacks the encoder libx264; for Debian's own, {Advice}.");
    }

    /// <summary>Waits while ffmpeg is busy.</summary>
    /// <returns>False if ffmpeg has ended.</returns>
    public bool TryEncode(FrameBuffer frame, TimeSpan time)
    {
        Span<byte> header = stackalloc byte[Ivf.FrameHeaderBytes];
        Ivf.FillFrameHeader(frame, time, header);
        return TryWrite(header) && TryWrite(frame.View.First.Bytes) && TryWrite(frame.View.Second.Bytes)
            && TryWrite(frame.View.Third.Bytes);
    }

    /// <summary>Waits for the last fragment.</summary>
    /// <returns>What went wrong, if anything.</returns>
    public string? Finish()
    {
        input.Dispose();
        if (!process.WaitForExit(Patience))
            Kill("ffmpeg did not finish, and was ended.");
        process.WaitForExit();
        reading.Wait();
        return process.ExitCode == 0 ? null : killedFor ?? $"ffmpeg ended with status {process.ExitCode}. {complaint}".Trim();
    }

    /// <summary>Whether it has used the processor since it was last asked, or is waiting to. Safe from any thread.</summary>
    public bool IsWorking()
    {
        lock (gate)
        {
            try
            {
                if (isDisposed)
                    return false;
                process.Refresh();
                return processorTime != (processorTime = process.TotalProcessorTime)
                    || process.Threads.Cast<ProcessThread>().Any(thread => thread.ThreadState == ThreadState.Running);
            }
            catch (Exception error) when (error is InvalidOperationException or Win32Exception)
            {
                // It has just ended.
                return false;
            }
        }
    }

    /// <summary>Safe from any thread.</summary>
    public void Kill(string? reason)
    {
        lock (gate)
        {
            killedFor ??= reason;
            if (!isDisposed)
                process.Kill(entireProcessTree: true);
        }
    }

    public void Dispose()
    {
        Kill(null);
        lock (gate)
            isDisposed = true;
        process.StandardOutput.Dispose();
        process.Dispose();
    }

    // Without reordered frames, each fragment's time is that of its first frame.
    private static string[] Arguments(Ffmpeg ffmpeg, double framesPerSecond) =>
    [
        .. Ivf.Options(ffmpeg), "-threads", "1",
        "-c:v", "libx264", "-preset", "superfast", "-tune", "zerolatency", "-crf", "26", "-pix_fmt", "yuv420p",
        "-x264-params", $"fps={Math.Ceiling(framesPerSecond)}:scenecut=0", "-colorspace", "smpte170m",
        "-force_key_frames", "expr:isnan(prev_forced_t)+gte(t,prev_forced_t+0.99)",
        "-video_track_timescale", $"{Ivf.UnitsASecond}", "-movflags", "frag_keyframe+empty_moov+default_base_moof",
        "-flush_packets", "1", "-f", "mp4", "pipe:1",
    ];

    private void Read(Action<Mp4Fragment> take)
    {
        try
        {
            Stream output = process.StandardOutput.BaseStream;
            foreach (Mp4Fragment fragment in Mp4Fragment.ReadAll(bytes => output.ReadAtLeast(bytes, bytes.Length, false)))
                take(fragment);
        }
        catch (InvalidDataException error)
        {
            Kill(error.Message);
        }
    }

    private bool TryWrite(ReadOnlySpan<byte> bytes)
    {
        try
        {
            input.Write(bytes);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}

/// <param name="HasFpsMode">The option <c>-fps_mode</c>, since 5.1.</param>
public sealed record Ffmpeg(string Path, bool HasFpsMode);
