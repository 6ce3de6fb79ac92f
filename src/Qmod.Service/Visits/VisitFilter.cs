namespace Qmod.Service;

/// <summary>The one rule that says whether something matters to an output, an integration or the store.</summary>
/// <remarks>What is null sets no limit.</remarks>
public sealed record VisitFilter(IReadOnlyList<string>? Zones = null, Schedule? Hours = null)
{
    public static VisitFilter Everything { get; } = new();

    internal bool IsInHours(WallClock wall) => Hours?.Now(wall).Holds != false;

    internal bool Admits(IReadOnlyList<string> zones) => Zones is null || zones.Any(Zones.Contains);
}
