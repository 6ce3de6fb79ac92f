using Qmod.Detection;

namespace Qmod.Service;

/// <summary>The zones that one object has been in. They go by name, since a reload may number them anew.</summary>
internal sealed class ZoneEntries
{
    private readonly OrderedDictionary<string, TimeSpan?> leftAt = [];

    /// <summary>In the order in which it first entered them.</summary>
    public IReadOnlyList<string> Visited => [.. leftAt.Keys];

    public static List<string> Names(uint bits, IReadOnlyList<Zone> zones) =>
        [.. zones.Where((_, index) => (bits >> index & 1) != 0).Select(zone => zone.Name)];

    /// <param name="present">The zones that it is in from now on.</param>
    /// <returns>Those of them that it has entered.</returns>
    public List<string> MoveTo(List<string> present, TimeSpan now)
    {
        List<string> entered =
            present.FindAll(zone => !leftAt.TryGetValue(zone, out TimeSpan? left) || now - left >= Zone.LeastAbsence);
        foreach (string zone in Visited.Except(present))
            leftAt[zone] ??= now;
        foreach (string zone in present)
            leftAt[zone] = null;
        return entered;
    }
}
