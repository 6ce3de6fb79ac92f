using System.Buffers.Text;
using System.Globalization;

namespace Qmod.Capture;

/// <summary>Picks frame times, the video's length and errors out of ffmpeg's log, whose lines carry their level.</summary>
internal sealed class FfmpegLog : ChildLog
{
    private const int MostWaitingTimes = 1 << 16;

    private readonly Queue<TimeSpan?> times = new();
    private string firstError = "", lastError = "";

    public TimeSpan? Duration { get; private set; }

    /// <summary>ffmpeg met the end of the file before its container said so. It still exits with status 0.</summary>
    public bool SawTruncation { get; private set; }

    /// <summary>This ffmpeg is older than 5.1.</summary>
    public bool LacksFpsMode { get; private set; }

    // The first error is usually the cause, and the last its consequence.
    public override string Complaint => firstError == lastError ? lastError : $"{firstError}; {lastError}";

    /// <summary>The next frame's time, if it has one. The log has it before the pipe has the frame.</summary>
    public TimeSpan? TakeTime()
    {
        if (times.Count == 0)
            Drain();
        return times.TryDequeue(out TimeSpan? time) ? time : null;
    }

    /// <summary>Forgets errors that the stream has outlived.</summary>
    public void ForgetErrors() => firstError = lastError = "";

    protected override void Take(ReadOnlySpan<byte> text)
    {
        if (text.StartsWith("[Parsed_showinfo"u8) || text.StartsWith("n:"u8))
        {
            TakeFrame(text);
        }
        else if (text.StartsWith("[info]   Duration: "u8))
        {
            if (TimeSpan.TryParse(Printable(text[19..]).Split(',')[0], CultureInfo.InvariantCulture, out TimeSpan duration))
                Duration = duration;
        }
        else if (ErrorText(text) is { IsEmpty: false } error)
        {
            lastError = Printable(error);
            firstError = firstError.Length > 0 ? firstError : lastError;
            SawTruncation |= error.IndexOf("partial file"u8) >= 0 || error.IndexOf("ended prematurely"u8) >= 0;
            LacksFpsMode |= error.IndexOf("'fps_mode'"u8) >= 0;
        }
        else if (text.IndexOf(" pts_time:"u8) >= 0 && !text.StartsWith("[info]"u8))
        {
            // Another thread's unfinished message took the start of the line.
            TakeFrame(text);
        }
    }

    private static ReadOnlySpan<byte> ErrorText(ReadOnlySpan<byte> text)
    {
        int level = Math.Max(text.IndexOf("[error] "u8), text.IndexOf("[fatal] "u8));
        return level < 0 || text.StartsWith("[info]"u8) ? [] : text[(level + 8)..];
    }

    private void TakeFrame(ReadOnlySpan<byte> text)
    {
        int at = text.IndexOf(" pts:"u8);
        if (at < 0 || times.Count >= MostWaitingTimes)
            return;
        bool hasTime = Utf8Parser.TryParse(text[(at + 5)..].TrimStart((byte)' '), out long microseconds, out _)
            && microseconds is > -(1L << 56) and < 1L << 56;
        times.Enqueue(hasTime ? TimeSpan.FromMicroseconds(microseconds) : null);
    }
}
