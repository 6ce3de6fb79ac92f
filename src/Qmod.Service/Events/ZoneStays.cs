using Qmod.Detection;

namespace Qmod.Service;

/// <summary>Counts one object as in a zone only once it has stayed for the zone's least time.</summary>
internal sealed class ZoneStays
{
    private Dictionary<string, (TimeSpan Since, TimeSpan LastInside, bool Counts)>? byZone;

    /// <returns>The bits of the zones in which it counts.</returns>
    public uint Count(MovingObject subject, IReadOnlyList<Zone> zones, TimeSpan now)
    {
        uint bits = subject.Zones;
        for (int index = 0; index < zones.Count; index++)
        {
            Zone zone = zones[index];
            if (zone.MinimumStay == TimeSpan.Zero || byZone is null && (bits >> index & 1) == 0)
                continue;
            bool isKnown = (byZone ??= []).TryGetValue(zone.Name, out var stay);
            if ((bits >> index & 1) == 0)
            {
                if (isKnown && now - stay.LastInside >= ZoneVisits.LeastAbsence)
                    byZone.Remove(zone.Name);
                continue;
            }

            // An object that has left the picture keeps its last zones, so only one that is seen to move can complete a stay.
            TimeSpan since = isKnown ? stay.Since : now;
            bool counts = stay.Counts || (subject.IsMoving && now - since >= zone.MinimumStay);
            byZone[zone.Name] = (since, now, counts);
            bits &= ~(counts ? 0 : 1u << index);
        }

        return bits;
    }
}
