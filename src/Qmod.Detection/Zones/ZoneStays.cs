using System.Numerics;

namespace Qmod.Detection;

/// <summary>One object's stay in each zone: since when it has been inside, and whether it has met the conditions.</summary>
internal sealed class ZoneStays
{
    private readonly Stay[] stays = new Stay[DetectorSettings.MaximumZones];

    /// <summary>A bit for each zone that the object was in at the last update, whatever the zone's conditions.</summary>
    public uint Inside
    {
        get
        {
            uint inside = 0;
            for (int index = 0; index < stays.Length; index++)
                inside |= stays[index] is { Since: not null, LeftAt: null } ? 1u << index : 0;
            return inside;
        }
    }

    public void Clear() => Array.Clear(stays);

    /// <param name="inside">As <see cref="Inside"/>, for this frame.</param>
    /// <returns>The object with its zones.</returns>
    public MovingObject Update(MovingObject subject, uint inside, Vector2 heading, IReadOnlyList<Zone> zones, TimeSpan time)
    {
        uint counted = 0, entered = 0;
        for (int index = 0; index < zones.Count; index++)
        {
            ref Stay stay = ref stays[index];
            if (time - stay.LeftAt >= Zone.LeastAbsence)
                stay = default;
            if ((inside >> index & 1) == 0)
            {
                stay.LeftAt ??= time;
                continue;
            }

            (stay.Since, stay.LeftAt) = (stay.Since ?? time, null);
            bool enters = !stay.Counts && zones[index].Accepts(subject, time - stay.Since.Value, heading);
            stay.Counts |= enters;
            counted |= stay.Counts ? 1u << index : 0;
            entered |= enters ? 1u << index : 0;
        }

        return subject with { Zones = counted, EnteredZones = entered };
    }

    /// <summary>Stays go by name, since a reload may number the zones anew.</summary>
    public void Renumber(IReadOnlyList<Zone> before, IReadOnlyList<Zone> after)
    {
        Dictionary<string, Stay> byName = before.Zip(stays).ToDictionary(pair => pair.First.Name, pair => pair.Second);
        Clear();
        for (int index = 0; index < after.Count; index++)
            stays[index] = byName.GetValueOrDefault(after[index].Name);
    }

    private record struct Stay(TimeSpan? Since, TimeSpan? LeftAt, bool Counts);
}
