using Qmod.Storage;

namespace Qmod.Service;

[Flags]
public enum NoticeKinds
{
    None = 0,
    Events = 1,
    ZoneEntries = 2,
    Faults = 4,
    Arming = 8,

    /// <summary>The start and the end of motion.</summary>
    Motion = 16,

    /// <summary>With <see cref="Motion"/>: also each change in the zones that have some.</summary>
    ZoneMotion = 32,
    Status = 64,
    Views = 128,
    Videos = 256,
    Visits = 512,
    VisitVideos = 1024,

    /// <summary>At a start: the start, perhaps again, and the end of each visit that a crash or a power cut ended.</summary>
    InterruptedVisits = 2048,
    WithPictures = Events | Views | Visits,
}

/// <summary>Something that listeners are told.</summary>
public abstract record Notice(NoticeKinds Kind)
{
    /// <summary>When it was made, in local time. A listener may hear it much later.</summary>
    public DateTimeOffset Time { get; init; }

    /// <summary>The best picture so far of its event or visit, as JPEG; empty if there is none.</summary>
    public ReadOnlyMemory<byte> Best { get; init; }
}

/// <param name="Folder">Where the files named in the record are; null if the event is not on disk.</param>
public abstract record NoticeOfEvent(NoticeKinds Kind, EventRecord Record, string? Folder) : Notice(Kind)
{
    /// <summary>As <see cref="Traits.IsUnchecked"/>.</summary>
    internal bool IsUnchecked { get; init; }
}

/// <summary>More is known of an event. No listener hears this, but it may now hear what was held back.</summary>
internal sealed record TraitsNotice(EventRecord Record, string? Folder) : NoticeOfEvent(NoticeKinds.None, Record, Folder);

public enum VisitStage
{
    /// <summary>It has begun to matter to this listener.</summary>
    Start,

    /// <summary>It has other classes.</summary>
    Change,
    End,
}

/// <summary>One of a visit's events, with its best picture while it is open.</summary>
/// <param name="IsPresented">It has had time to come into view.</param>
public sealed record VisitorView(
    EventRecord Record, bool IsUnchecked = false, bool IsPresented = true, ReadOnlyMemory<byte> Best = default);

/// <param name="Visitors">Those that matter to the listener and are there, or have been lately. None at the end.</param>
public sealed record VisitNotice(VisitStage Stage, VisitRecord Record, IReadOnlyList<VisitorView> Visitors)
    : Notice(NoticeKinds.Visits);

/// <summary>An object's event has started or, if its record has an end, ended. The camera's own arrive as faults.</summary>
/// <param name="Picture">The alarm frame with the mask overlaid, as JPEG. Empty at an event's end.</param>
public sealed record EventNotice(EventRecord Record, string? Folder, ReadOnlyMemory<byte> Picture)
    : NoticeOfEvent(NoticeKinds.Events, Record, Folder);

/// <summary>An event's object has come into a zone, or was in it at the alarm.</summary>
public sealed record ZoneNotice(EventRecord Record, string? Folder, string Zone)
    : NoticeOfEvent(NoticeKinds.ZoneEntries, Record, Folder);

/// <summary>An event has a picture worth showing: soon after its alarm, and again whenever it enters a zone.</summary>
internal sealed record ViewNotice(EventRecord Record, string? Folder) : NoticeOfEvent(NoticeKinds.Views, Record, Folder);

/// <summary>An event's video is complete.</summary>
public sealed record VideoNotice(EventRecord Record, string? Folder) : NoticeOfEvent(NoticeKinds.Videos, Record, Folder);

/// <summary>A visit has ended, and the video that its record names is complete and final.</summary>
public sealed record VisitVideoNotice(VisitRecord Record) : Notice(NoticeKinds.VisitVideos);

public sealed record FaultNotice(Fault Fault, bool Active) : Notice(NoticeKinds.Faults);

public sealed record ArmNotice(bool Armed) : Notice(NoticeKinds.Arming);

/// <param name="Zones">Null when motion has ended.</param>
public sealed record MotionNotice(IReadOnlyList<string>? Zones) : Notice(NoticeKinds.Motion);

/// <summary>Every few seconds, and soon after a change. A listener that is behind hears only the latest.</summary>
public sealed record StatusNotice(ServiceStatus Status) : Notice(NoticeKinds.Status);
