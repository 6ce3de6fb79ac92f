using Qmod.Detection;

namespace Qmod.Configuration;

/// <summary>The keys of a <c>[[zone]]</c> that say when an object counts in it.</summary>
/// <param name="Direction">As the file spells it; null for any.</param>
public sealed record ZoneConditions(bool Feet = false, double MinTime = 0, double MinSize = 0, string? Direction = null)
{
    private static readonly (string Word, ZoneDirection Value)[] Directions =
    [
        ("left", ZoneDirection.Left), ("right", ZoneDirection.Right), ("up", ZoneDirection.Up), ("down", ZoneDirection.Down),
        ("up-left", ZoneDirection.UpLeft), ("up-right", ZoneDirection.UpRight),
        ("down-left", ZoneDirection.DownLeft), ("down-right", ZoneDirection.DownRight),
    ];

    public static ZoneConditions Of(Zone zone) => new(
        zone.Part == ZonePart.Feet, zone.MinimumStay.TotalSeconds, zone.MinimumSize,
        Array.Find(Directions, each => each.Value == zone.Direction).Word);

    /// <summary>A line of TOML for each that is not at its default.</summary>
    public static IEnumerable<string> Lines(Zone zone) =>
        Of(zone).Keys().Where(key => key.Value is not null).Select(key => key.Line.TrimEnd());

    internal static Zone Read(Section section, Zone zone) => zone with
    {
        Part = section.Choice<ZonePart>("part") ?? ZonePart.Any,
        MinimumStay = section.Seconds("min_time", 0, 3600) ?? TimeSpan.Zero,
        MinimumSize = section.Number("min_size", 0, 1, "a share of the frame") ?? 0,
        Direction = section.Choice("direction", Directions),
    };

    internal TomlKey[] Keys() =>
    [
        new("part", Feet ? TomlValue.Text("feet") : null),
        new("min_time", MinTime == 0 ? null : TomlValue.Number(MinTime)),
        new("min_size", MinSize == 0 ? null : TomlValue.Number(MinSize)),
        new("direction", Direction is null ? null : TomlValue.Text(Direction)),
    ];
}
