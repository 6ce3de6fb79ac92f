using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>An ffmpeg child that gives each frame of its input once, with its time and whether it is damaged.</summary>
internal sealed class FfmpegDecoder : IDisposable
{
    /// <summary>
    /// A stream that refreshes itself a strip at a time may have no key frames, and is trusted again after this.
    /// </summary>
    private static readonly TimeSpan LongestWaitForKeyFrame = TimeSpan.FromSeconds(15);

    private readonly FfmpegInput input;
    private Y4mReader? reader;
    private DecodedFrame current;
    private TimeSpan? damagedAt;

    public FfmpegDecoder(FfmpegInput input)
    {
        this.input = input;
        Child = new ChildProcess(input.Command(Log.Abilities), input.Name, Log);
    }

    public ChildProcess Child { get; private set; }

    public FfmpegLog Log { get; private set; } = new(new FfmpegAbilities());

    /// <summary>Null until the first frame has been decoded.</summary>
    public Y4mHeader? Header => reader?.Header;

    public long FramesRead => reader?.FramesRead ?? 0;

    public FrameView Frame => reader!.Frame with { MayRepeat = current.IsPredicted };

    public Timeline Timeline { get; } = new();

    /// <summary>The decoder reported damage in the frame, or in one that it is predicted from.</summary>
    public bool IsDamaged => damagedAt is not null;

    /// <summary>The frame arrived whole, and lacks only a sound reference.</summary>
    public bool AwaitsKeyFrame => IsDamaged && current.IsPredicted;

    /// <returns>False if ffmpeg ended without a picture.</returns>
    /// <exception cref="TimeoutException">Nothing has come yet. It can be called again.</exception>
    public bool ReadHeader(TimeSpan limit, CancellationToken cancellation)
    {
        Child.Output.LimitTo(limit);
        while (!Child.Output.HasMore(cancellation))
        {
            Child.WaitForExit(TimeSpan.FromSeconds(2));
            if (!Log.HasRefusedAnAbility)
                return false;
            Child.Dispose();
            Log = new FfmpegLog(Log.Abilities);
            Child = new ChildProcess(input.Command(Log.Abilities), input.Name, Log);
            Child.Output.LimitTo(limit);
        }

        if (!Y4mReader.ReadMagic(Child.Output, cancellation))
            return false;
        reader = new Y4mReader(Child.Output, input.Name, cancellation);
        Log.Drain();
        Timeline.FramesPerSecond = Log.FramesPerSecond ?? Recording.DefaultFolderRate;
        return true;
    }

    public bool MoveNext(CancellationToken cancellation)
    {
        if (!reader!.MoveNext(cancellation))
            return false;
        current = Log.TakeFrame();
        Timeline.Advance(current.Stamp);
        if (current.IsDamaged)
            damagedAt = Timeline.Time;
        else if (!current.IsPredicted || Timeline.Time - damagedAt > LongestWaitForKeyFrame)
            damagedAt = null;
        return true;
    }

    public void Dispose() => Child.Dispose();
}
