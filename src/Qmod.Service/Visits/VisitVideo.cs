namespace Qmod.Service;

/// <summary>Joins the videos of a visit's events into one, with each moment once and the pauses cut short.</summary>
/// <remarks>Until a later event adds something, the first one's own video is the visit's, and nothing is stored twice.</remarks>
internal sealed class VisitVideo
{
    /// <summary>A fragment lasts about a second, so these are how long the last picture before a gap may stand.</summary>
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(1.5), LongestGap = TimeSpan.FromSeconds(3);

    private VideoPiece? last;
    private TimeSpan lastTime;
    private bool isJoined;

    /// <summary>The event in whose folder it is.</summary>
    public OpenEvent? Owner { get; private set; }

    /// <returns>Where the piece goes in the joined video; null if it is not to be added.</returns>
    public TimeSpan? Place(OpenEvent subject, VideoPiece piece)
    {
        Owner ??= subject;
        if (last is null || (subject == Owner && !isJoined))
        {
            (last, lastTime) = (piece, piece.Time);
            return null;
        }

        // Each run of the encoder has a header of its own, which is alike for as long as the frames' size is.
        TimeSpan gap = piece.CapturedAt - last.CapturedAt, least = piece.Header == last.Header ? TimeSpan.Zero : ShortestGap;
        TimeSpan time = lastTime + new TimeSpan(Math.Clamp(gap.Ticks, least.Ticks, LongestGap.Ticks));
        if (gap <= TimeSpan.Zero || time >= piece.LongestVideo || !piece.Header.AsSpan().SequenceEqual(last.Header))
            return null;
        (last, isJoined) = (piece, true);
        return lastTime = time;
    }
}
