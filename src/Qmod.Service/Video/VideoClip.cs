using Qmod.Storage;

namespace Qmod.Service;

/// <summary>One event's share of the video. Times are on the monotonic clock.</summary>
internal sealed class VideoClip(OpenEvent subject, VideoSettings settings)
{
    public OpenEvent Subject { get; } = subject;

    /// <summary>In its event's folder.</summary>
    public string File { get; private init; } = EventLayout.Video;

    public TimeSpan From { get; private init; } = subject.StartedAt - settings.Before;

    public TimeSpan Until { get; private set; } =
        subject.StartedAt - settings.Before + settings.MaximumLength ?? TimeSpan.MaxValue;

    public TimeSpan? LongestVideo => settings.MaximumLength;

    /// <summary>The feed's: it has been given a piece.</summary>
    public bool HasBegun { get; set; }

    /// <summary>The feed's: the moment of the best picture; null unless that is to come from the main stream.</summary>
    public TimeSpan? BestAt { get; set; }

    public bool IsCopied => BestAt is not null;

    /// <summary>The feed's: the clip that goes on from the watched stream, if the main one has failed under this.</summary>
    public VideoClip? Fallback { get; private set; }

    /// <summary>The storage thread's: null while its file is empty.</summary>
    public VideoPosition? Position { get; set; }

    /// <summary>The storage thread's: nothing more will be written.</summary>
    public bool IsComplete { get; set; }

    public bool IsCompleteWithFallback => IsComplete && Fallback?.IsComplete != false;

    /// <summary>The storage thread's: it, its fallback or its visit's video has lost a piece for want of room.</summary>
    public bool IsCutShort { get; set; }

    /// <summary>Pictures of another size cannot be in the same file.</summary>
    public VideoClip BeginFallback(TimeSpan from) =>
        Fallback = new VideoClip(Subject, settings) { File = EventLayout.FallbackVideo, From = from, Until = Until };

    public void End(TimeSpan eventEnd) => Until = eventEnd + settings.After < Until ? eventEnd + settings.After : Until;
}
