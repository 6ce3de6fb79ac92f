using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Qmod.Configuration;

/// <summary>A value and its line: a string, long, double, bool, list of nodes, or <see cref="TomlNodeTable"/>.</summary>
internal sealed record TomlNode(int Line, object Value);

internal sealed class TomlNodeTable : Dictionary<string, TomlNode>;

/// <summary>Turns Tomlyn's syntax tree into plain values that remember their lines, which its own model forgets.</summary>
internal static class TomlTree
{
    private const string NotUtf8 = "This line is not UTF-8. Save the file as UTF-8, and check its accented letters.";

    public static TomlNodeTable Parse(string text, string file)
    {
        DocumentSyntax document;
        try
        {
            document = Syntax(text);
        }
        catch (TomlException exception)
        {
            throw NotToml(text, file, exception.Line ?? 0, exception.Message);
        }

        IEnumerable<DiagnosticMessage> errors = document.Diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error);
        if (errors.MinBy(error => error.Span.Start.Line) is { } first)
            throw NotToml(text, file, first.Span.Start.Line + 1, first.Message);

        // Comments are not tokens, so a stray byte in one does no harm.
        foreach (SyntaxToken token in document.Tokens(includeCommentsAndWhitespaces: false).OfType<SyntaxToken>())
        {
            ReadOnlySpan<char> written = text.AsSpan(token.Span.Offset, token.Text?.Length ?? 0);
            if (written.IndexOf(ConfigurationText.Undecodable) is >= 0 and int at)
                throw new ConfigurationException(file, LineOf(token) + written[..at].Count('\n'), NotUtf8);
        }

        TomlNodeTable root = [];
        foreach (KeyValueSyntax pair in document.KeyValues)
            Add(root, pair, file);
        foreach (TableSyntaxBase header in document.Tables)
        {
            TomlNodeTable table = Open(root, header, file);
            foreach (KeyValueSyntax pair in header.Items)
                Add(table, pair, file);
        }

        return root;
    }

    /// <summary>Tomlyn refuses the mark of a stray byte even in a comment, so it is shown another letter in that place.</summary>
    public static DocumentSyntax Syntax(string text) => SyntaxParser.Parse(text.Replace(ConfigurationText.Undecodable, '¿'));

    // The parser's own words quote the text, which may be a password, and rarely name the remedy.
    private static ConfigurationException NotToml(string text, string file, int line, string parserMessage)
    {
        string source = text.Split('\n').ElementAtOrDefault(line - 1)?.Trim() ?? "";
        if (source.Contains('\0') || source.Split('#')[0].Contains(ConfigurationText.Undecodable))
            return new ConfigurationException(file, line, NotUtf8);
        string remedy = source switch
        {
            _ when parserMessage.Contains("already defined", StringComparison.Ordinal) =>
                "This key or section is given twice. Remove one; a section that repeats has double brackets, as in [[output]].",
            _ when parserMessage.Contains("depth", StringComparison.OrdinalIgnoreCase) => "Brackets are nested too deeply.",
            _ when source.AsSpan().ContainsAny("“”‘’„") => "Replace the curly quotes with straight ones (\").",
            _ when source.AsSpan().ContainsAny("\u00A0\u200B\u202F\u3000\uFEFF") =>
                "It holds an invisible character. Type the line again.",
            _ when source.Contains('\\') => "Put text that has a backslash in single quotes.",
            ['`', ..] => "Remove the lines of backticks, which only frame an example.",
            ['[', ..] => "Write a section as [camera] or [[output]], on a line of its own.",
            _ => "Write key = value, with text in \"quotes\", numbers as 1.5 with no unit, true or false in lower case, "
                + "and comments after #.",
        };
        return new ConfigurationException(file, line, $"This is not valid TOML. {remedy}");
    }

    private static TomlNodeTable Open(TomlNodeTable root, TableSyntaxBase header, string file)
    {
        string[] path = Names(header.Name!);
        int line = LineOf(header.Name!);
        if (header is not TableArraySyntax)
            return Descend(root, path, line, file);
        TomlNodeTable parent = Descend(root, path[..^1], line, file), table = [];
        parent.TryAdd(path[^1], new TomlNode(line, new List<TomlNode>()));
        (parent[path[^1]].Value as List<TomlNode> ?? throw GivenTwice(file, line, path[^1])).Add(new TomlNode(line, table));
        return table;
    }

    private static void Add(TomlNodeTable table, KeyValueSyntax pair, string file)
    {
        string[] path = Names(pair.Key!);
        int line = LineOf(pair.Key!);
        if (!Descend(table, path[..^1], line, file).TryAdd(path[^1], new TomlNode(line, Convert(pair.Value!, line, file))))
            throw GivenTwice(file, line, path[^1]);
    }

    private static TomlNodeTable Descend(TomlNodeTable table, string[] path, int line, string file)
    {
        foreach (string name in path)
        {
            table.TryAdd(name, new TomlNode(line, new TomlNodeTable()));
            table = table[name].Value switch
            {
                TomlNodeTable child => child,
                List<TomlNode> and [.., { Value: TomlNodeTable last }] => last,
                _ => throw GivenTwice(file, line, name),
            };
        }

        return table;
    }

    private static object Convert(ValueSyntax value, int line, string file)
    {
        switch (value)
        {
            case StringValueSyntax text:
                return text.Value ?? "";
            case IntegerValueSyntax integer:
                return integer.Value;
            case FloatValueSyntax number:
                return number.Value;
            case BooleanValueSyntax flag:
                return flag.Value;
            case ArraySyntax array:
                return array.Items.Select(item => new TomlNode(line, Convert(item.Value!, line, file))).ToList();
            case InlineTableSyntax inline:
                TomlNodeTable table = [];
                foreach (InlineTableItemSyntax item in inline.Items)
                    Add(table, item.KeyValue!, file);
                return table;
            default:
                throw new ConfigurationException(
                    file, line, "No setting takes a bare date or time of day. Quote hours, and give durations in seconds.");
        }
    }

    public static string[] Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(dotted => Name(dotted.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static ConfigurationException GivenTwice(string file, int line, string name) =>
        new(file, line, $"'{name}' is given twice. Remove one.");
}
