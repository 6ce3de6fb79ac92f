using System.Text.Json.Serialization;
using Qmod.Detection;

namespace Qmod.Configuration;

/// <summary>A zone or, without a name, an ignored area.</summary>
/// <param name="Origin">Its place among the file's sections of its kind; null for a new one.</param>
/// <param name="Conditions">Null for an ignored area, and for a zone in which everything counts.</param>
public sealed record Area(string? Name, float[][] Polygon, int? Origin = null, ZoneConditions? Conditions = null)
{
    [JsonIgnore]
    public IReadOnlyList<string> FormerNames { get; init; } = [];

    public bool HasOutlineOf(Area other) => Outline == other.Outline;

    /// <summary>Wherever it stands in the file.</summary>
    public bool IsLike(Area other) => Name == other.Name && HasOutlineOf(other)
        && (Conditions ?? new ZoneConditions()) == (other.Conditions ?? new ZoneConditions());

    private string Outline => TomlValue.List(Polygon.Select(corner => TomlValue.List(corner.Select(TomlValue.Share))));

    /// <summary>Each key that its section may have, with its value in TOML. That is null where it is the default.</summary>
    internal IEnumerable<TomlKey> Keys() =>
    [
        new("name", Name is null ? null : TomlValue.Text(Name)),
        new("polygon", Outline),
        .. (Conditions ?? new ZoneConditions()).Keys(),
        new("former_names", FormerNames is null or [] ? null : TomlValue.List(FormerNames.Select(TomlValue.Text))),
    ];

    /// <summary>With the names that its zone has had, so that its stored visits are still found.</summary>
    internal Area Following(Area earlier) => Name is null || earlier.Name is null
        ? this
        : this with
        {
            FormerNames = [.. earlier.FormerNames.Append(earlier.Name).Except([Name.Trim()], StringComparer.OrdinalIgnoreCase)],
        };
}

public sealed record Areas(IReadOnlyList<Area> Zones, IReadOnlyList<Area> Ignored)
{
    public static Areas Of(DetectorSettings settings)
    {
        static float[][] Corners(Polygon outline) => [.. outline.Corners.Select(each => new[] { each.X, each.Y })];
        static Area AreaOf(Zone zone, int index) =>
            new(zone.Name, Corners(zone.Outline), index, ZoneConditions.Of(zone)) { FormerNames = zone.FormerNames };
        return new Areas(
            [.. settings.Zones.Select(AreaOf)],
            [.. settings.IgnoreAreas.Select((outline, index) => new Area(null, Corners(outline), index))]);
    }
}
