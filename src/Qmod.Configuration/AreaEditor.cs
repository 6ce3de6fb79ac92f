using Tomlyn.Syntax;

namespace Qmod.Configuration;

/// <summary>Changes the zones and ignored areas in a configuration's text, and leaves every other character as it is.</summary>
public static class AreaEditor
{
    /// <summary>The areas as sections to paste.</summary>
    /// <param name="before">The zones that they were edited from.</param>
    public static string Sections(Areas areas, IReadOnlyList<Area> before) => string.Join('\n', [
        .. areas.Zones.Select(area => Section("zone", area.Origin is { } origin ? area.Following(before[origin]) : area)),
        .. areas.Ignored.Select(area => Section("ignore", area)),
    ]);

    /// <param name="text">A valid configuration, whose areas are <paramref name="before"/>.</param>
    /// <returns>Null if the file has its areas as inline tables or dotted keys.</returns>
    public static string? Edit(string text, Areas before, Areas wanted)
    {
        TomlEdits edits = new(text);
        if (edits.IsInline("zone") || edits.IsInline("ignore"))
            return null;
        Edit(edits, "zone", before.Zones, wanted.Zones);
        Edit(edits, "ignore", before.Ignored, wanted.Ignored);
        return edits.Apply();
    }

    private static void Edit(TomlEdits edits, string kind, IReadOnlyList<Area> before, IReadOnlyList<Area> wanted)
    {
        foreach ((int index, TableSyntaxBase table) in edits.Tables(kind).Index())
        {
            if (wanted.FirstOrDefault(area => area.Origin == index) is not { } kept)
            {
                edits.Remove(table);
                continue;
            }

            if (table is not TableArraySyntax && wanted.Count > 1)
                edits.ReplaceHeader(table, $"[[{kind}]]");
            edits.Set(table, kept.Following(before[index]).Keys().Except(before[index].Keys()));
        }

        foreach (Area area in wanted.Where(area => area.Origin is null))
            edits.Append(Section(kind, area));
    }

    private static string Section(string kind, Area area) => $"[[{kind}]]\n{string.Concat(area.Keys().Select(key => key.Line))}";
}
