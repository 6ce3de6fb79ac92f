namespace Qmod.Service;

/// <summary>A fragment for one event's video.</summary>
/// <param name="CapturedAt">Its first frame's time on the monotonic clock.</param>
/// <param name="Time">Where it is in that video.</param>
internal sealed record VideoPiece(byte[] Header, Mp4Fragment Fragment, TimeSpan CapturedAt, TimeSpan Time, TimeSpan LongestVideo);

/// <summary>One event's share of the video. Times are on the monotonic clock.</summary>
internal sealed class VideoClip(OpenEvent subject, VideoSettings settings)
{
    public OpenEvent Subject { get; } = subject;

    public TimeSpan From { get; } = subject.StartedAt - settings.Before;

    public TimeSpan Until { get; private set; } = subject.StartedAt - settings.Before + settings.MaximumLength;

    public TimeSpan LongestVideo => settings.MaximumLength;

    /// <summary>Where its first fragment is in the encoder's stream; null until it has one.</summary>
    public TimeSpan? StreamStart { get; set; }

    public void End(TimeSpan eventEnd) => Until = eventEnd + settings.After < Until ? eventEnd + settings.After : Until;
}

/// <summary>Shares the fragments of one run of the encoder among the clips that want them. It is not thread-safe.</summary>
/// <param name="origin">The time of the run's first frame.</param>
/// <param name="lookBack">How far back a clip that joins may want to begin.</param>
internal sealed class VideoRun(
    TimeSpan origin, TimeSpan lookBack, Action<OpenEvent, VideoPiece> append, Action<VideoClip> finish)
{
    private readonly List<Mp4Fragment> recent = [];
    private byte[] header = [];

    public List<VideoClip> Clips { get; } = [];

    public TimeSpan Origin => origin;

    public void Take(byte[] streamHeader, Mp4Fragment fragment)
    {
        header = streamHeader;
        recent.Add(fragment);
        foreach (VideoClip clip in Clips.ToArray())
        {
            // A clip begins with the last key frame before its start, which is known only once a later one has come.
            if (clip.StreamStart is null && origin + fragment.Time > clip.From)
                CatchUp(clip);
            else if (clip.StreamStart is not null)
                Give(clip, fragment);
            if (origin + fragment.Time >= clip.Until && Clips.Remove(clip))
                finish(clip);
        }

        recent.RemoveAll(old => fragment.Time - old.Time > lookBack);
    }

    public void Close()
    {
        foreach (VideoClip clip in Clips)
        {
            if (clip.StreamStart is null)
                CatchUp(clip);
            finish(clip);
        }

        Clips.Clear();
    }

    private void CatchUp(VideoClip clip)
    {
        foreach (Mp4Fragment fragment in recent.Skip(recent.FindLastIndex(each => origin + each.Time <= clip.From)))
            Give(clip, fragment);
    }

    private void Give(VideoClip clip, Mp4Fragment fragment)
    {
        if (origin + fragment.Time >= clip.Until)
            return;
        TimeSpan time = fragment.Time - (clip.StreamStart ??= fragment.Time);
        append(clip.Subject, new VideoPiece(header, fragment, origin + fragment.Time, time, clip.LongestVideo));
    }
}
