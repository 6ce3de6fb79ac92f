using Qmod.Storage;

namespace Qmod.Service;

/// <summary>An event from its alarm to its end. Each property is written by one thread only.</summary>
/// <param name="startedAt">When its first frame was captured, on the monotonic clock.</param>
/// <param name="sourceTime">The same on the source's clock, which for footage that is not live runs at another rate.</param>
internal sealed class OpenEvent(EventRecord record, TimeSpan startedAt, TimeSpan sourceTime)
{
    public TimeSpan StartedAt { get; } = startedAt;

    public TimeSpan SourceTime { get; } = sourceTime;

    // The detection thread's.
    public int ObjectId { get; init; }

    public uint VisitedZones { get; set; }

    public int MasksTaken { get; set; }

    public TimeSpan LastMaskTime { get; set; } = sourceTime;

    /// <summary>The recorder's: the event as it has been announced.</summary>
    public EventRecord Record { get; set; } = record;

    /// <summary>The storage thread's: the event as it is on disk, or null if it is not.</summary>
    public StoredEvent? Stored { get; set; }
}
