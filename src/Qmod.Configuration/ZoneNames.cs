using Qmod.Detection;

namespace Qmod.Configuration;

public static class ZoneNames
{
    /// <summary>Today's name of the zone that has or had this one. A name that no zone knows is given back.</summary>
    public static string Current(IReadOnlyList<Zone> zones, string name)
    {
        string wanted = name.Trim().Normalize();
        bool IsWanted(string each) => each.Equals(wanted, StringComparison.OrdinalIgnoreCase);
        return (zones.FirstOrDefault(zone => IsWanted(zone.Name)) ?? zones.FirstOrDefault(zone => zone.FormerNames.Any(IsWanted)))
            ?.Name ?? name;
    }
}
