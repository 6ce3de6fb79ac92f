using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>One table of the configuration file, read key by key.</summary>
/// <remarks>
/// Asking for a key is what makes it valid, so a reader asks for all of its keys even when the section is absent.
/// A wrong value is noted and reads as absent; the loader reports all problems once every reader has run.
/// </remarks>
internal sealed class Section
{
    private const int MostRepeats = 256, MostUnknownKeys = 50;
    private const double LongestSeconds = 100 * 365 * 86400.0;

    private readonly TomlNodeTable table;
    private readonly string file, name;
    private readonly int line;
    private readonly List<ConfigurationProblem> problems, warnings;
    private readonly List<string> knownKeys = [];
    private readonly List<Section> children = [];

    public Section(TomlNodeTable root, string file)
        : this(root, file, "", 0, [], [])
    {
    }

    private Section(TomlNodeTable table, string file, string name, int line, List<ConfigurationProblem> problems,
        List<ConfigurationProblem> warnings) =>
        (this.table, this.file, this.name, this.line, this.problems, this.warnings) =
            (table, file, name, line, problems, warnings);

    /// <summary>Of the whole file.</summary>
    public IReadOnlyList<ConfigurationProblem> Warnings => warnings;

    /// <summary>If set, it gives the path of each <see cref="ExistingFile"/>, which may then be missing.</summary>
    public Func<string, string>? Locate { get; init; }

    /// <summary>Where relative paths start from.</summary>
    public string Folder => System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(file))!;

    /// <summary>Every key asked for here and below, as <c>section.key</c>.</summary>
    public IEnumerable<string> KnownKeys =>
        knownKeys.Select(FullName).Concat(children.SelectMany(child => child.KnownKeys)).Distinct();

    public bool Has(string key) => table.ContainsKey(key);

    /// <summary>A <c>[key]</c> section; an empty one when the file has none. Ask for it once.</summary>
    public Section Table(string key)
    {
        object? value = Value(key);
        if (value is not (null or TomlNodeTable))
            Reject(key, $"is one section: write it as [{FullName(key)}].");
        return value is TomlNodeTable child ? Child(key, child, table[key].Line) : Child(key, [], 0);
    }

    /// <summary>The <c>[[key]]</c> sections. A single <c>[key]</c> counts as one.</summary>
    public IReadOnlyList<Section> Tables(string key)
    {
        List<TomlNode> nodes = Value(key) switch { null => [], List<TomlNode> list => list, _ => [table[key]] };
        if (nodes.Count > MostRepeats)
            Reject(key, $"is given more than {MostRepeats} times, which is the limit.");
        else if (nodes.All(node => node.Value is TomlNodeTable))
            return [.. nodes.Select(node => Child(key, (TomlNodeTable)node.Value, node.Line))];
        else
            Reject(key, $"is a list of sections: start each with [[{FullName(key)}]].");
        return [];
    }

    public string? String(string key) => Value(key) switch
    {
        null => null,
        string text when !text.Contains('\0') => text,
        _ => Wrong<string>(key, "text in quotes"),
    };

    public IReadOnlyList<string>? Strings(string key) => Value(key) switch
    {
        null => null,
        List<TomlNode> list when list.All(item => item.Value is string text && !text.Contains('\0')) =>
            [.. list.Select(item => (string)item.Value)],
        _ => Wrong<string[]>(key, "a list of text, such as [\"a\", \"b\"]"),
    };

    /// <summary>A list of one may be written without its brackets.</summary>
    public IReadOnlyList<string>? OneOrMoreStrings(string key) =>
        Value(key) is string && String(key) is { } only ? [only] : Strings(key);

    /// <summary>An absolute path. A relative one is taken from the configuration file's folder.</summary>
    public string? Path(string key) => String(key) switch
    {
        null => null,
        "" => Wrong<string>(key, "a path"),
        string path => System.IO.Path.GetFullPath(path, Folder),
    };

    /// <summary>The <see cref="Path"/> of an ordinary file that is there.</summary>
    public string? ExistingFile(string key)
    {
        string? path = Path(key) is { } named ? Locate?.Invoke(named) ?? named : null;
        if (path is not null && SpecialFiles.KindOf(path) is { } kind)
            Reject(key, $"names {path}, which is {kind}. Name an ordinary file.");
        else if (path is not null && Locate is null && !File.Exists(path))
            Reject(key, $"names {path}, which is missing or in a folder that this user cannot open.");
        else
            return path;
        return null;
    }

    public bool? Boolean(string key) => Value(key) switch
    {
        null => null,
        bool flag => flag,
        _ => Wrong<bool?>(key, "true or false, without quotes"),
    };

    public int? Integer(string key, int minimum, int maximum) => Value(key) switch
    {
        null => null,
        var value when AsNumber(value) is { } number && double.IsInteger(number) && number >= minimum && number <= maximum =>
            (int)number,
        var value => Wrong<int?>(key, $"a whole number from {minimum} to {maximum}{QuoteHint(value)}"),
    };

    public double? Number(string key, double minimum, double maximum, string what = "a number") => Value(key) switch
    {
        null => null,
        var value when AsNumber(value) is { } number && number >= minimum && number <= maximum => number,
        var value => Wrong<double?>(key, $"{what} from {minimum} to {maximum}{QuoteHint(value)}"),
    };

    public TimeSpan? Seconds(string key, double minimum = 0, double maximum = LongestSeconds) =>
        Number(key, minimum, maximum, "a number of seconds") is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>One of a few words, in any letter case.</summary>
    public T? Choice<T>(string key, params (string Word, T Value)[] choices)
        where T : struct
    {
        if (Value(key) is not { } value)
            return null;
        foreach ((string word, T choice) in choices)
        {
            if (word.Equals(value as string, StringComparison.OrdinalIgnoreCase))
                return choice;
        }

        return Wrong<T?>(key, $"one of {string.Join(", ", choices.Select(choice => $"\"{choice.Word}\""))}");
    }

    /// <summary>An enumeration's member, by its name. Renaming a member therefore changes the file's format.</summary>
    public T? Choice<T>(string key)
        where T : struct, Enum =>
        Choice(key, [.. Enum.GetValues<T>().Select(value => (value.ToString().ToLowerInvariant(), value))]);

    /// <summary>The value as parsed, for a key that takes several forms. See <see cref="TomlNode"/>.</summary>
    public object? Value(string key)
    {
        if (!knownKeys.Contains(key))
            knownKeys.Add(key);
        return table.GetValueOrDefault(key)?.Value;
    }

    public static double? AsNumber(object value) => value switch { long whole => whole, double number => number, _ => null };

    /// <summary>Notes a problem at the key's line, or the section's if the key is absent.</summary>
    /// <param name="complaint">Follows the key's full name, as in "must not be empty."</param>
    public void Reject(string key, string complaint)
    {
        int at = table.GetValueOrDefault(key)?.Line ?? line;
        string subject = $"{FullName(key)} ";
        // A wrong value reads as absent, which must not be reported as well.
        if (!problems.Exists(problem => problem.Line == at && problem.Message.StartsWith(subject, StringComparison.Ordinal)))
            problems.Add(new ConfigurationProblem(file, at, subject + complaint));
    }

    /// <summary>As <see cref="Reject"/>, for what is allowed but may not be what was meant.</summary>
    public void Warn(string key, string complaint) =>
        warnings.Add(new ConfigurationProblem(file, table.GetValueOrDefault(key)?.Line ?? line, $"{FullName(key)} {complaint}"));

    /// <summary>Unknown keys come first, as a misspelt key is often the cause of the other problems.</summary>
    public IReadOnlyList<ConfigurationProblem> Problems(IReadOnlyList<string> allKeys) =>
    [
        .. UnknownKeys(allKeys).Take(MostUnknownKeys).OrderBy(problem => problem.Line),
        .. problems.OrderBy(problem => problem.Line),
    ];

    private IEnumerable<ConfigurationProblem> UnknownKeys(IReadOnlyList<string> allKeys) => table
        .Where(entry => !knownKeys.Contains(entry.Key))
        .Select(entry => new ConfigurationProblem(
            file, entry.Value.Line, $"Unknown key '{FullName(entry.Key)}'. {Suggest(entry.Key, allKeys)}"))
        .Concat(children.SelectMany(child => child.UnknownKeys(allKeys)));

    private string Suggest(string key, IReadOnlyList<string> allKeys)
    {
        string[] homes =
            [.. allKeys.Where(known => known.EndsWith($".{key}", StringComparison.Ordinal)).Select(known => $"'{known}'")];
        string? nearest = Spelling.Nearest(key, knownKeys);
        if (homes.Length > 0)
            return $"Did you mean {string.Join(" or ", homes)}? Check the [section] line above it.";
        return nearest is null ? $"Valid here: {string.Join(", ", knownKeys)}." : $"Did you mean '{FullName(nearest)}'?";
    }

    private Section Child(string key, TomlNodeTable child, int childLine)
    {
        children.Add(new Section(child, file, FullName(key), childLine, problems, warnings) { Locate = Locate });
        return children[^1];
    }

    // The value itself is never quoted: it may be a password.
    private T? Wrong<T>(string key, string expected)
    {
        Reject(key, $"must be {expected}.");
        return default;
    }

    private static string QuoteHint(object value) => value is string ? ", without quotes" : "";

    private string FullName(string key) => name.Length == 0 ? key : $"{name}.{key}";
}
