using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>An ffmpeg child that gives each frame of its input once, with the time that the input gave it.</summary>
internal sealed class FfmpegDecoder : IDisposable
{
    private readonly FfmpegInput input;
    private Y4mReader? reader;
    private TimeSpan? lastStamp;
    private TimeSpan interval;

    public FfmpegDecoder(FfmpegInput input)
    {
        this.input = input;
        Child = Start("-fps_mode");
    }

    public ChildProcess Child { get; private set; }

    public FfmpegLog Log { get; private set; } = new();

    /// <summary>Null until the first frame has been decoded.</summary>
    public Y4mHeader? Header => reader?.Header;

    public long FramesRead => reader?.FramesRead ?? 0;

    public FrameView Frame => reader!.Frame;

    /// <summary>The frame's time since the first. It always advances, even where the input's stamps repeat or restart.</summary>
    public TimeSpan Time { get; private set; }

    /// <returns>False if ffmpeg ended without a picture.</returns>
    public bool ReadHeader(TimeSpan limit, CancellationToken cancellation)
    {
        Child.Output.LimitTo(limit);
        if (!Y4mReader.ReadMagic(Child.Output, cancellation))
        {
            Child.WaitForExit(TimeSpan.FromSeconds(2));
            if (!Log.LacksFpsMode)
                return false;
            Child.Dispose();
            Log = new FfmpegLog();
            Child = Start("-vsync");
            Child.Output.LimitTo(limit);
            if (!Y4mReader.ReadMagic(Child.Output, cancellation))
                return false;
        }

        reader = new Y4mReader(Child.Output, input.Name, cancellation);
        interval = TimeSpan.FromSeconds(1 / reader.Header.FramesPerSecond);
        return true;
    }

    public bool MoveNext(CancellationToken cancellation)
    {
        if (!reader!.MoveNext(cancellation))
            return false;
        TimeSpan? stamp = Log.TakeTime();
        if (reader.FramesRead > 1)
            Time += stamp - lastStamp is { Ticks: > 0, TotalDays: < 1 } step ? step : interval;
        lastStamp = stamp ?? lastStamp + interval;
        return true;
    }

    public void Dispose() => Child.Dispose();

    // Y4M has no times, so showinfo logs them, in microseconds. Frames are then renumbered, lest the muxer balk at equal stamps.
    private ChildProcess Start(string frameRateOption)
    {
        string[] arguments =
        [
            "-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+level+info",
            "-max_pixels", $"{FrameLimits.MaximumPixels}", .. input.Options, "-i", input.Location, "-map", "0:V:0",
            "-vf", $"{input.Filter}settb=AVTB,showinfo=checksum=0,setpts=N/TB", frameRateOption, "passthrough",
            "-pix_fmt", "yuv420p", "-flush_packets", "1", "-f", "yuv4mpegpipe", "pipe:1",
        ];
        return new ChildProcess(new ChildCommand(input.Program, arguments, "run: sudo apt install ffmpeg"), input.Name, Log);
    }
}

/// <param name="Name">The input, as messages may print it.</param>
/// <param name="Filter">Filters that run first, each followed by a comma.</param>
internal sealed record FfmpegInput(string Name, string Location, string[] Options, string Filter = "", string Program = "ffmpeg");
