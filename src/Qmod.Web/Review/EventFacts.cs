using System.Drawing;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>What filters and remedies need of an event's record: little enough to hold for a whole store.</summary>
internal sealed class EventFacts(long sequence)
{
    public long Sequence => sequence;

    /// <summary>Null for the camera's own events, and before 0.2.</summary>
    public long? Visit { get; set; }

    /// <summary>In UTC, like <see cref="End"/>.</summary>
    public DateTime Start { get; set; }

    public DateTime? End { get; set; }

    public bool IsMotion { get; set; }

    public bool IsInput { get; set; }

    /// <summary>An event from before there were visits was told like any other.</summary>
    public bool IsConfirmed { get; set; } = true;

    public string[] Classes { get; set; } = [];

    public string[] Zones { get; set; } = [];

    /// <summary>Around every place in which its object was recorded, in shares of the picture. Empty if it had none.</summary>
    public RectangleF Reach { get; set; }

    /// <summary>As a share of the picture.</summary>
    public float LargestArea { get; set; }

    public float? PeakLogLambda { get; set; }

    public bool IsNamed => Classes is [not Storage.Classes.Unknown, ..];
}

/// <summary>A visit in the catalog, or an event of the camera itself.</summary>
/// <param name="Events">Oldest first.</param>
internal sealed record VisitFacts(long Number, IReadOnlyList<EventFacts> Events)
{
    public DateTime Start => Events[0].Start;

    public bool IsConfirmed => Events.Any(each => each.IsConfirmed);

    /// <summary>Marks are not held in memory, since the command line sets them too.</summary>
    public bool Has(VisitMark mark, string store) => mark.IsIn(EventLayout.Folder(store, Events[0].Sequence));

    /// <returns>Null if it has been removed.</returns>
    public StoredVisit? Read(string store) =>
        EventReader.ReadEach(store, Events.Select(each => each.Sequence), skipped: null).ToArray() is [_, ..] events
            ? new StoredVisit(VisitRecord.Of(events), events)
            : null;
}
