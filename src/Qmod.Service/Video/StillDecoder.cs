using System.Diagnostics;
using Qmod.Capture;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Has ffmpeg make one frame of a fragment into an upright JPEG with square pixels.</summary>
internal static class StillDecoder
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    private static readonly string[] Turns = ["null", "transpose=clock", "hflip,vflip", "transpose=cclock"];

    /// <param name="offset">From the fragment's start.</param>
    /// <exception cref="IOException">It made none.</exception>
    public static byte[] Decode(ServiceOptions options, Mp4Fragment fragment, TimeSpan offset, Orientation orientation)
    {
        // Only since version 5 does ffmpeg follow a header that mirrors the picture.
        string flip =
            orientation.Flip switch { Flip.None => "null", Flip.Horizontal => "hflip", Flip.Vertical => "vflip", _ => Turns[2] };
        string program = ProgramPath.Find(options.Ffmpeg) ?? throw new IOException("ffmpeg is no longer installed.");
        using Process process = BackgroundProcess.Start(program, options.VideoNiceness,
        [
            "-hide_banner", "-loglevel", "quiet", "-probesize", "32", "-threads", "1", "-noautorotate", "-f", "mp4",
            "-i", "pipe:0", "-map", "0:v:0", "-filter_threads", "1", "-vf",
            $"select='gte(n,{fragment.FrameAt(offset)})',scale='round(iw*sar):ih',setsar=1,"
                + $"{Turns[orientation.QuarterTurns & 3]},{flip}",
            "-frames:v", "1", "-threads", "1", "-c:v", "mjpeg", "-pix_fmt", "yuvj420p", "-q:v", "3", "-f", "image2pipe", "pipe:1",
        ]);
        using MemoryStream picture = new();
        using Timer limit = new(_ => process.Kill(entireProcessTree: true), null, Patience, Timeout.InfiniteTimeSpan);
        Task reading = process.StandardOutput.BaseStream.CopyToAsync(picture);
        try
        {
            using Stream input = process.StandardInput.BaseStream;
            input.Write(fragment.Header.Bytes.Span);
            input.Write(fragment.At(TimeSpan.Zero));
        }
        catch (IOException)
        {
            // It stops reading once it has the frame.
        }

        process.WaitForExit();
        limit.DisposeAsync().AsTask().Wait();
        reading.Wait();
        process.StandardOutput.Dispose();
        return process.ExitCode == 0 && picture.Length > 0
            ? picture.ToArray()
            : throw new IOException("ffmpeg could not decode it. Have the camera send H.264 or H.265.");
    }
}
