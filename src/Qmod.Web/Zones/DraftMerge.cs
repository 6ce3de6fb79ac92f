using Qmod.Configuration;

namespace Qmod.Web;

/// <summary>All that the page's editor changes.</summary>
internal sealed record Draft(Areas Areas, Tuning Tuning);

/// <summary>
/// Carries the changes from one draft to another over to the file as it is now. What the page did not change keeps the file's
/// value, and where both changed the same thing the page's holds.
/// </summary>
internal static class DraftMerge
{
    /// <param name="before">What the page started from. Origins tie the areas of <paramref name="wanted"/> to these.</param>
    /// <returns>With origins in <paramref name="file"/>.</returns>
    public static Draft Merge(Draft before, Draft wanted, Draft file) => new(
        new Areas(
            Merge(before.Areas.Zones, wanted.Areas.Zones, file.Areas.Zones),
            Merge(before.Areas.Ignored, wanted.Areas.Ignored, file.Areas.Ignored)),
        new Tuning(
            Pick(before.Tuning.Sensitivity, wanted.Tuning.Sensitivity, file.Tuning.Sensitivity),
            Pick(before.Tuning.MinObjectSize, wanted.Tuning.MinObjectSize, file.Tuning.MinObjectSize)));

    public static bool AreAlike(Draft first, Draft second) => first.Tuning == second.Tuning
        && AreAlike(first.Areas.Zones, second.Areas.Zones) && AreAlike(first.Areas.Ignored, second.Areas.Ignored);

    private static bool AreAlike(IReadOnlyList<Area> first, IReadOnlyList<Area> second) =>
        first.Count == second.Count && first.All(area => second.Any(area.IsLike));

    private static T Pick<T>(T before, T wanted, T file) => Equals(before, wanted) ? file : wanted;

    private static List<Area> Merge(IReadOnlyList<Area> before, IReadOnlyList<Area> wanted, IReadOnlyList<Area> file)
    {
        List<Area> unclaimed = [.. file];
        Area? Claim(Predicate<Area> isIt) => unclaimed.Find(isIt) is { } found && unclaimed.Remove(found) ? found : null;

        // Names go first, since two zones may share an outline.
        Area?[] inFile = [.. before.Select(area => area.Name is null ? null : Claim(other => other.Name == area.Name))];
        for (int index = 0; index < inFile.Length; index++)
            inFile[index] ??= Claim(before[index].HasOutlineOf);

        List<Area> merged = [];
        foreach (Area area in wanted)
        {
            int index = before.ToList().FindIndex(other => other.Origin == area.Origin);
            if (index >= 0 && inFile[index] is { } current)
                merged.Add(Merge(before[index], area, current));
            else if (index < 0 || !area.IsLike(before[index]))
                merged.Add(area with { Origin = Claim(area.IsLike)?.Origin }); // A save whose answer was lost has added it.
        }

        return [.. merged, .. unclaimed];
    }

    private static Area Merge(Area before, Area wanted, Area file) => file with
    {
        Name = Pick(before.Name, wanted.Name, file.Name),
        Polygon = wanted.HasOutlineOf(before) ? file.Polygon : wanted.Polygon,
        Conditions = Pick(before.Conditions, wanted.Conditions, file.Conditions),
    };
}
