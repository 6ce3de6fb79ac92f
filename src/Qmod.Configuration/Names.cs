namespace Qmod.Configuration;

/// <summary>The rule for the names of zones, inputs and outputs.</summary>
internal static class Names
{
    private const int Longest = 64;

    /// <param name="fallback">Null when a name is required.</param>
    public static string Read(Section section, IEnumerable<string> taken, string? fallback)
    {
        string name = (section.String("name") ?? fallback ?? "").Trim().Normalize();
        if (name.Length is 0 or > Longest || name.Any(char.IsControl))
            section.Reject("name", $"must be 1 to {Longest} printable characters, such as name = \"gate\".");
        else if (taken.Contains(name, StringComparer.OrdinalIgnoreCase))
            section.Reject("name", $"'{name}' is used twice. Give each its own name.");
        return name;
    }

    /// <summary>The name that a key refers to, as its own section spells it.</summary>
    /// <param name="kind">That section's name.</param>
    public static string Find(Section section, string key, string name, string kind, IEnumerable<string> known)
    {
        name = name.Trim().Normalize();
        if (known.FirstOrDefault(each => each.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found)
            return found;
        string? nearest = Spelling.Nearest(name, known);
        string remedy = nearest is null ? $"Add the [[{kind}]] of that name." : $"Did you mean '{nearest}'?";
        section.Reject(key, $"'{name}' is no {kind}. {remedy}");
        return name;
    }
}
