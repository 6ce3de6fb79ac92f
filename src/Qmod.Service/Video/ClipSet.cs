namespace Qmod.Service;

/// <summary>Shares a feed's pieces among the clips that want them, from one run of ffmpeg to the next. Not thread-safe.</summary>
internal sealed class ClipSet(Action<VideoClip, VideoPiece> append, Action<VideoClip> finish)
{
    private readonly List<VideoClip> clips = [];
    private readonly List<VideoPiece> recent = [];

    /// <summary>How far back a clip that joins may want to begin.</summary>
    public TimeSpan LookBack { get; set; }

    /// <summary>The first moment that a clip wants and no piece has brought; null if there is no clip.</summary>
    public TimeSpan? WantedFrom => clips.Min(clip => (TimeSpan?)clip.From) is { } from
        ? recent is [.., var last] && last.End > from ? last.End : from
        : null;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<VideoPiece> Recent => recent;

    public void Add(VideoClip clip) => clips.Add(clip);

    public void End(VideoClip clip, TimeSpan eventEnd)
    {
        if (clips.Contains(clip))
            clip.End(eventEnd);
    }

    public bool IsWantedAfter(TimeSpan time) => clips.Exists(clip => clip.Until > time);

    public void Take(VideoPiece piece)
    {
        foreach (VideoClip clip in clips)
        {
            CatchUp(clip);
            Give(clip, piece);
        }

        recent.Add(piece);
        FinishUpTo(piece.End);
        recent.RemoveAll(old => piece.End - old.End > LookBack);
    }

    /// <summary>Finishes the clips that want nothing after that time.</summary>
    public void FinishUpTo(TimeSpan time)
    {
        while (clips.Find(clip => clip.Until <= time) is { } done)
        {
            CatchUp(done);
            clips.Remove(done);
            finish(done);
        }
    }

    /// <summary>Gives up the clips that have had no piece.</summary>
    public List<VideoClip> TakeUnbegun()
    {
        List<VideoClip> unbegun = clips.FindAll(clip => !clip.HasBegun);
        clips.RemoveAll(unbegun.Contains);
        return unbegun;
    }

    /// <summary>Gives one to each clip that has begun, has none, and wants more than has come.</summary>
    public List<VideoClip> BeginFallbacks() => recent is [.., { End: var covered }]
        ? clips.FindAll(clip => clip is { HasBegun: true, Fallback: null } && clip.Until > covered)
            .ConvertAll(clip => clip.BeginFallback(covered))
        : [];

    public void Clear()
    {
        FinishUpTo(TimeSpan.MaxValue);
        recent.Clear();
    }

    private void CatchUp(VideoClip clip)
    {
        if (!clip.HasBegun)
            recent.ForEach(piece => Give(clip, piece));
    }

    private void Give(VideoClip clip, VideoPiece piece)
    {
        if (piece.End <= clip.From || piece.CapturedAt >= clip.Until)
            return;
        clip.HasBegun = true;
        append(clip, piece);
    }
}
