using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Where a file's last piece is. It keeps none of the piece's pictures.</summary>
/// <param name="Time">In the file.</param>
/// <param name="StreamTime">In the stream that it came from.</param>
internal sealed record VideoPosition(TimeSpan Time, Mp4Header Header, TimeSpan StreamTime, TimeSpan CapturedAt, TimeSpan Duration)
{
    public static VideoPosition Of(VideoPiece piece, TimeSpan time) =>
        new(time, piece.Fragment.Header, piece.Fragment.Time, piece.CapturedAt, piece.Fragment.Duration);

    /// <summary>Where a piece goes after this one.</summary>
    /// <param name="longestGap">Null keeps a gap as long as it was.</param>
    /// <returns>Null if it is no later, or its pictures are of another size or kind.</returns>
    public VideoPosition? Next(VideoPiece piece, TimeSpan? longestGap = null)
    {
        // Within a stream its own times are exact. Those of capture are only estimates for a camera's main stream.
        TimeSpan step = piece.Fragment.Header == Header ? piece.Fragment.Time - StreamTime : piece.CapturedAt - CapturedAt;
        if (step <= TimeSpan.Zero || !Header.Matches(piece.Fragment.Header))
            return null;
        TimeSpan gap = new(Math.Clamp((step - Duration).Ticks, 0, longestGap?.Ticks ?? long.MaxValue));
        return Of(piece, Time + Duration + gap);
    }
}
