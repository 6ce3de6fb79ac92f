namespace Qmod.Service;

/// <summary>One event's share of the video. Times are on the monotonic clock.</summary>
internal sealed class VideoClip(OpenEvent subject, VideoSettings settings)
{
    public OpenEvent Subject { get; } = subject;

    public TimeSpan From { get; } = subject.StartedAt - settings.Before;

    public TimeSpan Until { get; private set; } =
        subject.StartedAt - settings.Before + settings.MaximumLength ?? TimeSpan.MaxValue;

    public TimeSpan? LongestVideo => settings.MaximumLength;

    /// <summary>The feed's: it has been given a piece.</summary>
    public bool HasBegun { get; set; }

    /// <summary>The feed's: the moment of the best picture; null unless that is to come from the main stream.</summary>
    public TimeSpan? BestAt { get; set; }

    public bool IsCopied => BestAt is not null;

    /// <summary>The storage thread's: null while its file is empty.</summary>
    public VideoPosition? Position { get; set; }

    /// <summary>The storage thread's: nothing more will be written.</summary>
    public bool IsComplete { get; set; }

    /// <summary>The storage thread's: it, or its visit's video, has lost a piece for want of room.</summary>
    public bool IsCutShort { get; set; }

    public void End(TimeSpan eventEnd) => Until = eventEnd + settings.After < Until ? eventEnd + settings.After : Until;
}
