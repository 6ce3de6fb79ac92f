using Qmod.Storage;

namespace Qmod.Service;

/// <summary>A frame, by its number in the detector's life and its time of capture on the monotonic clock.</summary>
public readonly record struct Moment(long Frame, TimeSpan CapturedAt);

/// <summary>An event from its alarm to its end. Each property is written by one thread only.</summary>
internal sealed class OpenEvent(EventRecord record, TimeSpan startedAt)
{
    /// <summary>When its first frame was captured, on the monotonic clock.</summary>
    public TimeSpan StartedAt { get; } = startedAt;

    /// <summary>Those that it was in at its alarm.</summary>
    public IReadOnlyList<string> FirstZones { get; } = record.Zones;

    /// <summary>The recorder's: the event as it has been announced.</summary>
    public EventRecord Record { get; set; } = record;

    /// <summary>The recorder's: the best picture so far, as JPEG. It is let go at the end.</summary>
    public ReadOnlyMemory<byte> Best { get; set; }

    /// <summary>The recorder's: null for the camera's own events.</summary>
    public OpenVisit? Visit { get; set; }

    /// <summary>The recorder's: null if it is not filmed.</summary>
    public VideoClip? Clip { get; set; }

    /// <summary>The recorder's: as <see cref="Traits.IsUnchecked"/>.</summary>
    public bool IsUnchecked { get; private set; }

    /// <summary>The recorder's: its object has had time to come into view.</summary>
    public bool IsPresented { get; set; }

    /// <summary>The storage thread's: the event as it is on disk, or null if it is not.</summary>
    public StoredEvent? Stored { get; set; }

    /// <summary>The recorder's: whether it was handed on to be saved.</summary>
    public bool IsToBeSaved { get; set; }

    /// <summary>For the recorder.</summary>
    /// <returns>Whether its visit, its classes or its confirmation has changed.</returns>
    public bool Describe(OpenVisit visit, Traits traits)
    {
        bool isSame = visit == Visit && traits.IsConfirmed == Record.Confirmed && traits.Classes.SequenceEqual(Record.Classes!);
        visit.Add(this);
        Record =
            Record with { Visit = visit.Number, Zones = traits.Zones, Classes = traits.Classes, Confirmed = traits.IsConfirmed };
        IsUnchecked = traits.IsUnchecked;
        return !isSame;
    }

    public double SecondsAt(Moment moment) => Math.Round(Math.Max(0, (moment.CapturedAt - StartedAt).TotalSeconds), 3);
}
