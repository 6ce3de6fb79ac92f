using System.Globalization;
using Qmod.Detection;
using Tomlyn.Syntax;

namespace Qmod.Configuration;

/// <summary>A zone or, without a name, an ignored area.</summary>
/// <param name="Origin">Its place among the file's sections of its kind; null for a new one.</param>
public sealed record Area(string? Name, float[][] Polygon, int? Origin = null);

public sealed record Areas(IReadOnlyList<Area> Zones, IReadOnlyList<Area> Ignored)
{
    public static Areas Of(DetectorSettings settings)
    {
        static float[][] Corners(Polygon outline) => [.. outline.Corners.Select(each => new[] { each.X, each.Y })];
        return new Areas(
            [.. settings.Zones.Select((zone, index) => new Area(zone.Name, Corners(zone.Outline), index))],
            [.. settings.IgnoreAreas.Select((outline, index) => new Area(null, Corners(outline), index))]);
    }
}

/// <summary>Changes the zones and ignored areas in a configuration's text, and leaves every other character as it is.</summary>
public static class AreaEditor
{
    /// <summary>The areas as sections to paste.</summary>
    /// <param name="zones">Those that they were edited from, whose other keys they keep.</param>
    public static string Sections(Areas areas, IReadOnlyList<Zone> zones) => string.Join('\n', [
        .. areas.Zones.Select(area => Section("zone", area)
            + (area.Origin is { } origin ? string.Concat(ZoneConditions.Lines(zones[origin]).Select(line => $"{line}\n")) : "")),
        .. areas.Ignored.Select(area => Section("ignore", area)),
    ]);

    /// <param name="text">A valid configuration, whose areas are <paramref name="before"/>.</param>
    /// <returns>Null if the file has its areas as inline tables or dotted keys.</returns>
    public static string? Edit(string text, Areas before, Areas wanted)
    {
        DocumentSyntax document = TomlTree.Syntax(text);
        if (document.KeyValues.Any(pair => TomlTree.Names(pair.Key!)[0] is "zone" or "ignore"))
            return null;
        (Range Place, string Text)[] edits =
        [
            .. Edits(text, document, "zone", before.Zones, wanted.Zones),
            .. Edits(text, document, "ignore", before.Ignored, wanted.Ignored),
        ];
        foreach ((Range place, string replacement) in edits.OrderByDescending(edit => edit.Place.Start.Value))
            text = text[..place.Start] + replacement + text[place.End..];
        IEnumerable<string> added = wanted.Zones.Where(area => area.Origin is null).Select(area => Section("zone", area))
            .Concat(wanted.Ignored.Where(area => area.Origin is null).Select(area => Section("ignore", area)));
        return added.Aggregate(text, (whole, section) => whole.Length == 0 ? section : $"{whole.TrimEnd('\n')}\n\n{section}");
    }

    private static IEnumerable<(Range, string)> Edits(
        string text, DocumentSyntax document, string kind, IReadOnlyList<Area> before, IReadOnlyList<Area> wanted)
    {
        IEnumerable<TableSyntaxBase> tables = document.Tables.Where(table => TomlTree.Names(table.Name!)[0] == kind);
        foreach ((int index, TableSyntaxBase table) in tables.Index())
        {
            Range header = Between(table.OpenBracket!, table.CloseBracket!);
            if (wanted.FirstOrDefault(area => area.Origin == index) is not { } kept)
            {
                foreach (Range place in table.Items.Select(pair => Between(pair.Key!, pair.Value!)).Prepend(header))
                    yield return (WithItsLine(text, place), CommentsIn(text, table, place));
                continue;
            }

            if (table is not TableArraySyntax && wanted.Count > 1)
                yield return (header, $"[[{kind}]]");
            foreach (KeyValueSyntax pair in table.Items)
            {
                (string key, Range value) = (TomlTree.Names(pair.Key!)[0], Between(pair.Value!, pair.Value!));
                if (key == "name" && kept.Name != before[index].Name)
                    yield return (value, Quoted(kept.Name ?? ""));
                if (key == "polygon" && Corners(kept) is var corners && corners != Corners(before[index]))
                    yield return (value, CommentsIn(text, table, value) is [_, ..] notes ? $"[\n{notes}{corners[1..]}" : corners);
            }
        }
    }

    /// <summary>A polygon may be spread over lines that have comments of their own.</summary>
    private static string CommentsIn(string text, TableSyntaxBase table, Range place) => string.Concat(
        from trivia in table.Descendants(includeTokensCommentsAndWhitespaces: true).OfType<SyntaxTrivia>()
        where trivia.Kind == TokenKind.Comment && trivia.Span.Start.Offset > place.Start.Value
            && trivia.Span.Start.Offset < place.End.Value
        select $"{text.Substring(trivia.Span.Offset, trivia.Text!.Length)}\n");

    private static Range Between(SyntaxNode first, SyntaxNode last)
    {
        static IEnumerable<SyntaxToken> Tokens(SyntaxNode node) =>
            node is SyntaxToken token ? [token] : node.Descendants(true).OfType<SyntaxToken>();
        return Tokens(first).Min(token => token.Span.Start.Offset)..(Tokens(last).Max(token => token.Span.End.Offset) + 1);
    }

    /// <summary>With the spaces around it, and with the line's end unless a comment comes first.</summary>
    private static Range WithItsLine(string text, Range place)
    {
        int start = text.AsSpan(0, place.Start.Value).TrimEnd(" \t").Length;
        int end = text.Length - text.AsSpan(place.End.Value).TrimStart(" \t").Length;
        return start..(end < text.Length && text[end] == '\n' ? end + 1 : end);
    }

    private static string Section(string kind, Area area) =>
        $"[[{kind}]]\n{(kind == "zone" ? $"name = {Quoted(area.Name ?? "")}\n" : "")}polygon = {Corners(area)}\n";

    private static string Corners(Area area) => List(area.Polygon.Select(
        corner => List(corner.Select(share => share.ToString("0.######", CultureInfo.InvariantCulture)))));

    private static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    private static string Quoted(string name) => $"\"{string.Concat(name.Select(letter => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ => char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}",
    }))}\"";
}
