namespace Qmod.Service;

/// <summary>Tells an encoder that hangs from one that is only short of the processor. It is not thread-safe.</summary>
/// <param name="patience">For one that owes work and stands still.</param>
/// <param name="origin">The time of its first frame.</param>
internal sealed class EncoderWatch(TimeSpan patience, TimeSpan origin)
{
    /// <summary>One that is working, or waiting for a core, gets this many times the patience.</summary>
    private const int BusyFactor = 8;

    /// <summary>A fragment is a second long, and comes out once the frame after it has gone in.</summary>
    private static readonly TimeSpan UsualBacklog = TimeSpan.FromSeconds(2.5);

    private TimeSpan offered = origin, accepted = origin;
    private (TimeSpan Output, TimeSpan Work)? lastSeen;
    private bool isBlocked;

    /// <summary>The end of its last fragment.</summary>
    public TimeSpan Delivered { get; private set; } = origin;

    // The newest frame is left out: after a gap in the camera's frames it is far ahead, though nothing is overdue.
    private bool IsBehind => accepted - Delivered > UsualBacklog;

    /// <summary>A frame is about to be written, which may block.</summary>
    public void Offer(TimeSpan time) => (accepted, offered, isBlocked) = (offered, time, true);

    public void Accept() => (isBlocked, lastSeen) = (false, IsBehind ? lastSeen : null);

    public void Deliver(TimeSpan end) => (Delivered, lastSeen) = (end, null);

    public bool IsHung(TimeSpan now, Func<bool> isWorking)
    {
        if (!isBlocked && !IsBehind)
            return false;
        (TimeSpan output, TimeSpan work) = lastSeen ?? (now, now);
        if (now > output && isWorking())
            work = now;
        lastSeen = (output, work);
        return now - work > patience || now - output > patience * BusyFactor;
    }
}
