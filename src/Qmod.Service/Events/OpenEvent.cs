using Qmod.Storage;

namespace Qmod.Service;

/// <summary>A frame, by its number in the detector's life and its time of capture on the monotonic clock.</summary>
internal readonly record struct Moment(long Frame, TimeSpan CapturedAt);

/// <summary>An event from its alarm to its end. Each property is written by one thread only.</summary>
internal sealed class OpenEvent(EventRecord record, TimeSpan startedAt)
{
    /// <summary>When its first frame was captured, on the monotonic clock.</summary>
    public TimeSpan StartedAt { get; } = startedAt;

    /// <summary>The recorder's: the event as it has been announced.</summary>
    public EventRecord Record { get; set; } = record;

    /// <summary>The recorder's: the best picture so far, as JPEG. It is let go at the end.</summary>
    public ReadOnlyMemory<byte> Best { get; set; }

    /// <summary>The storage thread's: the event as it is on disk, or null if it is not.</summary>
    public StoredEvent? Stored { get; set; }

    /// <summary>The recorder's: whether it was handed on to be saved.</summary>
    public bool IsToBeSaved { get; set; }

    public double SecondsAt(Moment moment) => Math.Round(Math.Max(0, (moment.CapturedAt - StartedAt).TotalSeconds), 3);
}
