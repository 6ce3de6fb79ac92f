using Qmod.Detection;

namespace Qmod.Configuration;

/// <summary>The two keys of <c>[detection]</c> that an owner turns against false alarms.</summary>
public sealed record Tuning(double Sensitivity, double MinObjectSize)
{
    private const string SectionName = "detection";

    public static Tuning Of(DetectorSettings settings) => new(settings.Sensitivity, settings.MinimumObjectSize);

    /// <summary>What differs, as a section to paste after others. Empty if nothing does.</summary>
    public string Section(Tuning before) =>
        this == before ? "" : $"\n[{SectionName}]\n{string.Concat(Changes(before).Select(key => key.Line))}";

    /// <param name="text">A valid configuration, whose tuning is <paramref name="before"/>.</param>
    /// <returns>Null if it must change, and the file has the section as an inline table or dotted keys.</returns>
    public string? Edit(string text, Tuning before)
    {
        if (this == before)
            return text;
        TomlEdits edits = new(text);
        if (edits.IsInline(SectionName))
            return null;
        if (edits.Tables(SectionName).FirstOrDefault() is { } table)
            edits.Set(table, Changes(before));
        else
            edits.Append(Section(before).TrimStart());
        return edits.Apply();
    }

    private IEnumerable<TomlKey> Changes(Tuning before) => Keys().Except(before.Keys());

    private TomlKey[] Keys() =>
        [new("sensitivity", TomlValue.Number(Sensitivity)), new("min_object_size", TomlValue.Number(MinObjectSize))];
}
