namespace Qmod.Storage;

/// <summary>Who came, in the words of records, messages and the configuration.</summary>
public static class Classes
{
    public const string Person = "person", Vehicle = "vehicle", Animal = "animal", Unknown = "unknown";

    /// <summary>The gravest first.</summary>
    public static IReadOnlyList<string> All { get; } = [Person, Vehicle, Animal, Unknown];

    /// <summary>The names among them, in order. Only where there is none is it unknown.</summary>
    public static IReadOnlyList<string> Merge(IEnumerable<string> classes) =>
        All.SkipLast(1).Intersect(classes).ToArray() is [_, ..] names ? names : [Unknown];

    /// <summary>Higher for graver news. What has no name may be anything, so an animal is no graver.</summary>
    public static int Gravity(IReadOnlyList<string> classes) => classes.Contains(Person) ? 2 : classes.Contains(Vehicle) ? 1 : 0;
}
