using Qmod.Storage;

namespace Qmod.Service;

/// <param name="CapturedAt">Its first frame's time on the monotonic clock.</param>
internal sealed record VideoPiece(Mp4Fragment Fragment, TimeSpan CapturedAt)
{
    public TimeSpan End => CapturedAt + Fragment.Duration;
}
