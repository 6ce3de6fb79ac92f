using System.Globalization;
using Qmod.Detection;

namespace Qmod.Configuration;

/// <summary>The keys of a <c>[[zone]]</c> that say when an object counts in it.</summary>
public static class ZoneConditions
{
    private static readonly (string Word, ZoneDirection Value)[] Directions =
    [
        ("left", ZoneDirection.Left), ("right", ZoneDirection.Right), ("up", ZoneDirection.Up), ("down", ZoneDirection.Down),
        ("up-left", ZoneDirection.UpLeft), ("up-right", ZoneDirection.UpRight),
        ("down-left", ZoneDirection.DownLeft), ("down-right", ZoneDirection.DownRight),
    ];

    /// <summary>A line of TOML for each that is not at its default.</summary>
    public static IEnumerable<string> Lines(Zone zone)
    {
        if (zone.Part == ZonePart.Feet)
            yield return "part = \"feet\"";
        if (zone.MinimumStay > TimeSpan.Zero)
            yield return $"min_time = {zone.MinimumStay.TotalSeconds.ToString(CultureInfo.InvariantCulture)}";
        if (zone.MinimumSize > 0)
            yield return $"min_size = {zone.MinimumSize.ToString(CultureInfo.InvariantCulture)}";
        if (zone.Direction is { } direction)
            yield return $"direction = \"{Directions.Single(each => each.Value == direction).Word}\"";
    }

    internal static Zone Read(Section section, Zone zone) => zone with
    {
        Part = section.Choice<ZonePart>("part") ?? ZonePart.Any,
        MinimumStay = section.Seconds("min_time", 0, 3600) ?? TimeSpan.Zero,
        MinimumSize = section.Number("min_size", 0, 1, "a share of the frame") ?? 0,
        Direction = section.Choice("direction", Directions),
    };
}
