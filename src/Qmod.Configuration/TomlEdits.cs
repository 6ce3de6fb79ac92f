using Tomlyn.Syntax;

namespace Qmod.Configuration;

/// <summary>Changes to a valid TOML text that leave every other character, and every comment, as it is.</summary>
internal sealed class TomlEdits(string text)
{
    private readonly DocumentSyntax document = TomlTree.Syntax(text);
    private readonly List<Edit> edits = [];
    private readonly List<string> added = [];

    /// <summary>Whether it is written as an inline table or with dotted keys, which are not edited.</summary>
    public bool IsInline(string section) => document.KeyValues.Any(pair => TomlTree.Names(pair.Key!)[0] == section);

    public IEnumerable<TableSyntaxBase> Tables(string section) =>
        document.Tables.Where(table => TomlTree.Names(table.Name!)[0] == section);

    public void Append(string section) => added.Add(section);

    public void ReplaceHeader(TableSyntaxBase table, string header) => edits.Add(new Edit(HeaderOf(table), header));

    public void Remove(TableSyntaxBase table)
    {
        Remove(table, HeaderOf(table));
        foreach (KeyValueSyntax pair in table.Items)
            Remove(table, Between(pair.Key!, pair.Value!));
    }

    /// <summary>A key that the table lacks goes after its last.</summary>
    public void Set(TableSyntaxBase table, IEnumerable<TomlKey> keys)
    {
        string lines = "";
        foreach (TomlKey key in keys)
        {
            if (table.Items.FirstOrDefault(pair => TomlTree.Names(pair.Key!)[0] == key.Name) is not { } pair)
                lines += key.Line;
            else if (key.Value is null)
                Remove(table, Between(pair.Key!, pair.Value!));
            else
                Replace(table, Between(pair.Value!, pair.Value!), key.Value);
        }

        Range last = table.Items.LastOrDefault() is { } item ? Between(item.Key!, item.Value!) : HeaderOf(table);
        int nextLine = text.IndexOf('\n', last.End.Value) + 1;
        if (lines.Length > 0)
            edits.Add(nextLine > 0 ? new Edit(nextLine..nextLine, lines) : new Edit(text.Length..text.Length, $"\n{lines}"));
    }

    public string Apply()
    {
        string edited = edits.OrderByDescending(edit => edit.Place.Start.Value).ThenByDescending(edit => edit.Place.End.Value)
            .Aggregate(text, (whole, edit) => whole[..edit.Place.Start] + edit.Text + whole[edit.Place.End..]);
        return added.Aggregate(edited, (whole, section) => whole.Length == 0 ? section : $"{whole.TrimEnd('\n')}\n\n{section}");
    }

    private static Range HeaderOf(TableSyntaxBase table) => Between(table.OpenBracket!, table.CloseBracket!);

    private static Range Between(SyntaxNode first, SyntaxNode last)
    {
        static IEnumerable<SyntaxToken> Tokens(SyntaxNode node) =>
            node is SyntaxToken token ? [token] : node.Descendants(true).OfType<SyntaxToken>();
        return Tokens(first).Min(token => token.Span.Start.Offset)..(Tokens(last).Max(token => token.Span.End.Offset) + 1);
    }

    private void Remove(TableSyntaxBase table, Range place) => edits.Add(new Edit(WithItsLine(place), CommentsIn(table, place)));

    private void Replace(TableSyntaxBase table, Range place, string value) =>
        edits.Add(new Edit(place, CommentsIn(table, place) is [_, ..] notes ? $"[\n{notes}{value[1..]}" : value));

    /// <summary>A list may be spread over lines that have comments of their own.</summary>
    private string CommentsIn(TableSyntaxBase table, Range place) => string.Concat(
        from trivia in table.Descendants(includeTokensCommentsAndWhitespaces: true).OfType<SyntaxTrivia>()
        where trivia.Kind == TokenKind.Comment && trivia.Span.Start.Offset > place.Start.Value
            && trivia.Span.Start.Offset < place.End.Value
        select $"{text.Substring(trivia.Span.Offset, trivia.Text!.Length)}\n");

    /// <summary>With the spaces around it, and with the line's end unless a comment comes first.</summary>
    private Range WithItsLine(Range place)
    {
        int start = text.AsSpan(0, place.Start.Value).TrimEnd(" \t").Length;
        int end = text.Length - text.AsSpan(place.End.Value).TrimStart(" \t").Length;
        return start..(end < text.Length && text[end] == '\n' ? end + 1 : end);
    }

    private sealed record Edit(Range Place, string Text);
}
