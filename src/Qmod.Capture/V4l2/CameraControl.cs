using System.Globalization;

namespace Qmod.Capture;

/// <summary>Something that a V4L2 camera lets one set, such as its focus or the mains frequency.</summary>
/// <param name="Name">As v4l2-ctl spells it.</param>
/// <param name="Choices">The values that have names; empty for a number.</param>
public sealed record CameraControl(
    uint Id, string Name, int Least, int Most, int Step, int? Value, IReadOnlyList<(int Value, string Name)> Choices)
{
    /// <summary>USB cameras' controls that Linux 5.16 renamed, by their earlier names.</summary>
    private static readonly Dictionary<string, string> LaterNames = new()
    {
        ["exposure_absolute"] = "exposure_time_absolute",
        ["exposure_auto"] = "auto_exposure",
        ["exposure_auto_priority"] = "exposure_dynamic_framerate",
        ["focus_auto"] = "focus_automatic_continuous",
        ["hue_auto"] = "hue_automatic",
        ["white_balance_blue_component"] = "blue_balance",
        ["white_balance_component_auto"] = "white_balance_automatic",
        ["white_balance_red_component"] = "red_balance",
        ["white_balance_temperature_auto"] = "white_balance_automatic",
    };

    public static IReadOnlyList<(int Value, string Name)> Switch { get; } = [(0, "false"), (1, "true")];

    public string Values => Choices.Count > 0
        ? string.Join(", ", Choices.Select(choice => $"{choice.Name} ({choice.Value})"))
        : $"{Least} to {Most}{(Step > 1 ? $" in steps of {Step}" : "")}";

    /// <summary>"White Balance, Automatic" becomes white_balance_automatic.</summary>
    public static string Key(string label) => string.Join('_', string.Concat(
        label.Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' '))
        .Split(' ', StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Pairs each wanted control with its value. Switches and menus come first, as they unlock the numbers.</summary>
    /// <exception cref="CaptureException">The camera lacks a control or a value.</exception>
    public static IReadOnlyList<(CameraControl Control, int Value)> Resolve(
        IEnumerable<KeyValuePair<string, string>> wanted, IReadOnlyList<CameraControl> offered, string camera) =>
    [
        .. from setting in wanted
           let control = Find(Key(setting.Key), offered) ?? throw new CaptureException(
               $"{camera}: has no control '{setting.Key}'; " + (offered.Count == 0
                   ? "it has none, so remove [camera.controls]."
                   : $"use: {string.Join(", ", offered.Select(known => known.Name))}."))
           orderby control.Choices.Count == 0, control.Name
           select (control, control.Parse(setting.Value) ?? throw new CaptureException(
               $"{camera}: {control.Name} cannot be '{setting.Value}'; use: {control.Values}.")),
    ];

    public override string ToString() =>
        $"{Name} = {Choices.FirstOrDefault(choice => choice.Value == Value).Name ?? $"{Value}"}  [{Values}]";

    private static CameraControl? Find(string name, IReadOnlyList<CameraControl> offered) =>
        offered.FirstOrDefault(control => control.Name == name)
        ?? offered.FirstOrDefault(control => LaterName(control.Name) == LaterName(name));

    private static string LaterName(string name) => LaterNames.GetValueOrDefault(name, name);

    private int? Parse(string text)
    {
        if (!int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number))
            return Choices.Where(choice => choice.Name == Key(text)).Select(choice => (int?)choice.Value).FirstOrDefault();
        bool isValid = Choices.Count > 0 ? Choices.Any(choice => choice.Value == number) : number >= Least && number <= Most;
        return isValid ? number : null;
    }
}
