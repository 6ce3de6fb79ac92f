namespace Qmod.Service;

/// <summary>Joins the videos of a visit's events into one, with each moment once and the pauses cut short.</summary>
/// <remarks>Until a later event adds something, the first one's own video is the visit's, and nothing is stored twice.</remarks>
internal sealed class VisitVideo
{
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(1);

    /// <summary>The clip in whose event's folder it is.</summary>
    private VideoClip? owner;

    /// <summary>Null until something has been joined to the owner's video.</summary>
    private VideoPosition? joined;

    /// <param name="clip">It has just got the piece.</param>
    /// <param name="append">Given the event that holds the video, and the piece's time in it. False if it has gone.</param>
    public void Add(VideoClip clip, VideoPiece piece, Func<OpenEvent, TimeSpan, bool> append)
    {
        if (owner is null || owner.Subject.Visit != clip.Subject.Visit)
            (owner, joined) = (clip, null);
        VideoPosition last = joined ?? owner.Position!;
        if (clip == owner && joined is null)
            return;
        if (last.Next(piece, LongestGap) is not { } next)
        {
            // Pictures of another size cannot be in the same file.
            if (!last.Header.Matches(piece.Fragment.Header) && piece.CapturedAt > last.CapturedAt)
                BeginAgain(clip);
        }
        else if (clip.LongestVideo is not { } longest || next.Time < longest)
        {
            if (append(owner.Subject, next.Time))
                joined = next;
            else
                BeginAgain(clip);
        }
    }

    private void BeginAgain(VideoClip clip)
    {
        if (clip.Subject.Stored?.Record.Files.VisitVideo is null)
            (owner, joined) = (clip, null);
    }
}
