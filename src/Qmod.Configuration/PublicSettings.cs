using System.Globalization;

namespace Qmod.Configuration;

/// <summary>
/// A configuration file as it may be shown to strangers: without comments, and without any value not known to be safe.
/// </summary>
public sealed class PublicSettings
{
    private const string Hidden = "\"***\"";

    /// <summary>No key of these holds a secret, but for a camera's URL.</summary>
    private static readonly string[] OpenSections =
        ["camera", "detection", "storage", "zone", "ignore", "output", "input", "arm", "video", "service", "prometheus"];

    private static readonly string[] OpenKeys = ["mqtt.port", "commands.timeout", "webhook.timeout", "location.time_zone"];

    private readonly List<string> lines = [], secrets = [];

    /// <exception cref="ConfigurationException">The file cannot be read, or is not TOML.</exception>
    public PublicSettings(string path) => AddTable("", TomlTree.Parse(ConfigurationText.Read(path), path));

    public IReadOnlyList<string> Lines => lines;

    /// <summary>The texts that were left out, which must not be shown in a log either.</summary>
    public IReadOnlyList<string> Secrets => secrets;

    private static bool IsOpen(string key, object value) => key switch
    {
        "camera.source" => value is string source && !source.Contains('@') && !source.Contains("//", StringComparison.Ordinal)
            && !source.Contains('='),
        "video.source" => false,
        _ when key.StartsWith("camera.controls.", StringComparison.Ordinal) => true,
        _ => ConfigurationLoader.AllKeys.Contains(key)
            && (value is bool || OpenKeys.Contains(key) || OpenSections.Contains(key.Split('.')[0])),
    };

    private static string Show(object value) => value switch
    {
        string text =>
            $"\"{text.Replace("\\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"",
        bool flag => flag ? "true" : "false",
        List<TomlNode> list => $"[{string.Join(", ", list.Select(item => Show(item.Value)))}]",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => Hidden,
    };

    private static IEnumerable<string> TextsIn(object value) => value switch
    {
        string text => [text],
        List<TomlNode> list => list.SelectMany(item => TextsIn(item.Value)),
        TomlNodeTable table => table.Values.SelectMany(item => TextsIn(item.Value)),
        _ => [],
    };

    private static bool IsSection(object value) =>
        value is TomlNodeTable || (value is List<TomlNode> { Count: > 0 } list && list.All(item => item.Value is TomlNodeTable));

    private void AddTable(string prefix, TomlNodeTable table)
    {
        foreach ((string name, TomlNode node) in table.OrderBy(entry => IsSection(entry.Value.Value)))
        {
            if (IsSection(node.Value))
            {
                foreach (TomlNode section in node.Value as List<TomlNode> ?? [node])
                {
                    lines.Add(node.Value is TomlNodeTable ? $"[{prefix}{name}]" : $"[[{prefix}{name}]]");
                    AddTable($"{prefix}{name}.", (TomlNodeTable)section.Value);
                }
            }
            else if (IsOpen(prefix + name, node.Value))
            {
                lines.Add($"{name} = {Show(node.Value)}");
            }
            else
            {
                secrets.AddRange(TextsIn(node.Value));
                string scheme = node.Value is string url && url.Split("://") is [{ Length: < 8 } start, _, ..]
                    && start.All(char.IsAsciiLetter)
                    ? $"{start}://"
                    : "";
                lines.Add($"{name} = \"{scheme}***\"");
            }
        }
    }
}
