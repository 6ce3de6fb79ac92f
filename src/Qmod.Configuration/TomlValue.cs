using System.Globalization;

namespace Qmod.Configuration;

/// <param name="Value">In TOML; null to leave the key out.</param>
internal sealed record TomlKey(string Name, string? Value)
{
    public string Line => Value is null ? "" : $"{Name} = {Value}\n";
}

/// <summary>Spells values as TOML does.</summary>
internal static class TomlValue
{
    public static string Number(double number) =>
        double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "nan";

    public static string Share(float share) => Number(Math.Round((double)share, 6));

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public static string Text(string text) => $"\"{string.Concat(text.Select(letter => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ => char.IsControl(letter) ? $"\\u{(int)letter:X4}" : $"{letter}",
    }))}\"";
}
