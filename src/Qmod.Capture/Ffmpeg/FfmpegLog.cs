using System.Buffers.Text;
using System.Globalization;

namespace Qmod.Capture;

/// <summary>What the log says of one frame. The default stands for one that it has not mentioned.</summary>
internal readonly record struct DecodedFrame(TimeSpan? Stamp, bool IsPredicted, bool IsDamaged);

/// <summary>Picks the frames, the input's properties and errors out of ffmpeg's log, whose lines carry their level.</summary>
internal sealed class FfmpegLog(FfmpegAbilities assumed) : ChildLog
{
    private const int MostWaitingFrames = 1 << 16;

    private readonly Queue<DecodedFrame> frames = new();
    private readonly DamageReports damage = new();
    private string firstError = "", lastError = "";
    private bool isDecoding;

    public TimeSpan? Duration { get; private set; }

    /// <summary>As the input states it. It should be UTC, but most cameras give their own clock's time.</summary>
    public DateTime? Created { get; private set; }

    /// <summary>Null if the input states none, or an absurd one.</summary>
    public double? FramesPerSecond { get; private set; }

    /// <summary>The input is pictures, one after another, and its stamps and rate are ffmpeg's invention.</summary>
    public bool IsUntimed { get; private set; }

    /// <summary>The input has <see cref="Recording.UprightComment"/>.</summary>
    public bool IsUpright { get; private set; }

    /// <summary>Some video has arrived, though it may not have made a picture yet.</summary>
    public bool HasVideo { get; private set; }

    /// <summary>ffmpeg met the end of the file before its container said so. It still exits with status 0.</summary>
    public bool SawTruncation { get; private set; }

    /// <summary>Less any that this run has shown to be missing.</summary>
    public FfmpegAbilities Abilities { get; private set; } = assumed;

    public bool HasRefusedAnAbility { get; private set; }

    // The first error is usually the cause, and the last its consequence.
    public override string Complaint => firstError == lastError ? lastError : $"{firstError}; {lastError}";

    /// <summary>The log has each frame before the pipe has.</summary>
    public DecodedFrame TakeFrame()
    {
        if (frames.Count == 0)
            Drain();
        return frames.TryDequeue(out DecodedFrame frame) ? frame : default;
    }

    /// <summary>Forgets errors that the stream has outlived.</summary>
    public void ForgetErrors() => firstError = lastError = "";

    protected override void Take(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> error = ErrorText(text);
        if (!error.IsEmpty)
            TakeError(error);
        if (!isDecoding)
            TakeRefusal(text);
        damage.Take(text, isError: !error.IsEmpty);
        HasVideo |= text.StartsWith("[h264 @"u8) || text.StartsWith("[hevc @"u8) || text.StartsWith("[mjpeg @"u8)
            || text.IndexOf("demuxer -> "u8) >= 0;
        if (text.IndexOf("decoder -> "u8) is >= 0 and int start && isDecoding)
            TakeDecoded(text[start..]);
        else if (text.IndexOf(" pixfmt:"u8) >= 0 && FramesPerSecond is null && Ratio(After(text, " fr:"u8)) is { } rate)
            FramesPerSecond = Timeline.IsCredible(rate) ? rate : null;
        else if (!isDecoding && text.StartsWith("[info] "u8))
            TakeDescription(Printable(text[7..]));
    }

    private static ReadOnlySpan<byte> ErrorText(ReadOnlySpan<byte> text)
    {
        int level = Math.Max(text.IndexOf("[error] "u8), text.IndexOf("[fatal] "u8));
        return level < 0 || text.StartsWith("[info]"u8) ? [] : text[(level + 8)..];
    }

    private static ReadOnlySpan<byte> After(ReadOnlySpan<byte> text, ReadOnlySpan<byte> label) =>
        text.IndexOf(label) is >= 0 and int at ? text[(at + label.Length)..] : [];

    private static double? Ratio(ReadOnlySpan<byte> text) =>
        Utf8Parser.TryParse(text, out long above, out _) && Utf8Parser.TryParse(After(text, "/"u8), out long below, out _)
            && below > 0 ? (double)above / below : null;

    private void TakeError(ReadOnlySpan<byte> error)
    {
        lastError = Printable(error);
        firstError = firstError.Length > 0 ? firstError : lastError;
        SawTruncation |= error.IndexOf("partial file"u8) >= 0 || error.IndexOf("ended prematurely"u8) >= 0;
    }

    /// <summary>A refusal may continue a line of another level, so any line can hold one.</summary>
    private void TakeRefusal(ReadOnlySpan<byte> text)
    {
        FfmpegAbilities left = new(
            Abilities.FpsMode && text.IndexOf("Unrecognized option 'fps_mode'"u8) < 0,
            Abilities.ScriptOptions && text.IndexOf("unknown keyword 'option'"u8) < 0);
        (HasRefusedAnAbility, Abilities) = (HasRefusedAnAbility || left != Abilities, left);
    }

    private void TakeDescription(string line)
    {
        string[] words = line.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);
        if (words is ["Duration:", string length, ..]
            && TimeSpan.TryParse(length, CultureInfo.InvariantCulture, out TimeSpan time))
        {
            Duration = time;
        }

        // A camera without a clock writes the start of 1904 or 1970.
        if (words is ["creation_time", ":", .. string[] stated]
            && DateTimeOffset.TryParse(string.Join(' ', stated), CultureInfo.InvariantCulture, out DateTimeOffset created)
            && created.Year > 1970)
        {
            Created ??= created.DateTime;
        }

        IsUpright |= words is ["comment" or "COMMENT", ":", Recording.UprightComment];
        if (words is ["Input", "#0", string format, ..])
            IsUntimed = format is "mjpeg" or "mpjpeg" or "image2" || format.EndsWith("_pipe", StringComparison.Ordinal);

        // As in "Stream #0:0 -> #0:0 (h264 (native) -> ...", where the inner name is the decoder's if it has one of its own.
        if (words is ["Stream", _, "->", _, ['(', .. string codec], ['(', .. string decoder, ')'], ..])
        {
            damage.Begin(decoder == "native" ? codec : decoder);
            isDecoding = true;
        }
    }

    private void TakeDecoded(ReadOnlySpan<byte> text)
    {
        // ffmpeg 6 and later have dropped the first label, and give its value under the second.
        ReadOnlySpan<byte> count = After(text, " best_effort_ts:"u8) is { IsEmpty: false } older ? older : After(text, " pts:"u8);
        double? seconds = Utf8Parser.TryParse(count, out long units, out _) ? units * Ratio(After(text, " time_base:"u8)) : null;
        TimeSpan? stamp = seconds is > -1e10 and < 1e10 ? TimeSpan.FromMicroseconds(Math.Round(seconds.Value * 1e6)) : null;
        bool isKeyFrame = !After(text, " keyframe:"u8).StartsWith((byte)'0');
        if (frames.Count < MostWaitingFrames)
            frames.Enqueue(new DecodedFrame(stamp, !isKeyFrame, damage.Judge(isKeyFrame)));
    }
}
