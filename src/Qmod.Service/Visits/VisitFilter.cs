using Qmod.Storage;

namespace Qmod.Service;

/// <summary>What is known of a visitor.</summary>
/// <param name="Classes">Empty until it has been looked at.</param>
/// <param name="IsUnchecked">The classifier was off, had failed or was behind, so it may be of any class.</param>
internal sealed record Traits(IReadOnlyList<string> Zones, IReadOnlyList<string> Classes, bool IsConfirmed, bool IsUnchecked)
{
    internal static Traits Of(EventRecord record, bool isUnchecked) =>
        new(record.Zones, record.Classes ?? [], record.Confirmed == true, isUnchecked);
}

/// <summary>The one rule that says whether a visitor matters to an output, an integration or the store.</summary>
/// <remarks>What is null sets no limit. One visitor must meet them all, as a car may be in a zone and a person not.</remarks>
public sealed record VisitFilter(
    IReadOnlyList<string>? Zones = null, Schedule? Hours = null, IReadOnlyList<string>? Classes = null, bool? Confirmed = null)
{
    public static VisitFilter Everything { get; } = new();

    /// <summary>News of a visit says who came, so it waits for a class. By default it also waits to be confirmed.</summary>
    internal VisitFilter ForVisits => this with { Classes = Classes ?? Storage.Classes.All, Confirmed = Confirmed ?? true };

    internal bool IsInHours(WallClock wall) => Hours?.Now(wall).Holds != false;

    internal bool Covers(IReadOnlyList<string> zones) => Zones is null || zones.Any(Zones.Contains);

    internal bool Admits(Traits visitor) => Covers(visitor.Zones) && (Confirmed != true || visitor.IsConfirmed)
        && (Classes is null || visitor.IsUnchecked || visitor.Classes.Any(Classes.Contains));
}
