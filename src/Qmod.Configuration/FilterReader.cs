using Qmod.Detection;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>Reads <c>zones</c>, <c>hours</c>, <c>classes</c> and <c>confirmed</c>, which are alike in every section.</summary>
/// <param name="classifies">Whether the classifier is switched on.</param>
internal sealed class FilterReader(IReadOnlyList<Zone> zones, HoursReader hours, bool classifies)
{
    public HoursReader Hours => hours;

    /// <summary>An empty list sets no limit.</summary>
    public VisitFilter Read(Section section) => new(
        section.OneOrMoreStrings("zones") is [_, ..] names ? [.. names.Select(name => FindZone(section, "zones", name))] : null,
        hours.Read(section),
        ReadClasses(section),
        section.Boolean("confirmed"));

    public string FindZone(Section section, string key, string name) =>
        Names.Find(section, key, ZoneNames.Current(zones, name), "zone", zones.Select(zone => zone.Name));

    private string[]? ReadClasses(Section section)
    {
        if (section.OneOrMoreStrings("classes") is not [_, ..] words)
            return null;
        string[] classes = [.. words.Select(word => word.Trim().ToLowerInvariant())];
        if (classes.Except(Classes.All).Any())
            section.Reject("classes", $"may list only {string.Join(", ", Classes.All.Select(name => $"\"{name}\""))}.");
        else if (!classifies)
            section.Warn("classes", "lets everything through, as classifier.enabled is false.");
        return classes;
    }
}
