using Qmod.Outputs;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads the sections that name GPIO lines: <c>[[output]]</c>, <c>[[input]]</c> and <c>[arm]</c>.</summary>
internal static class LineSections
{
    private const double Day = 86400;

    /// <returns>The configuration with these sections added.</returns>
    public static ServiceConfiguration Read(
        Section root, ServiceConfiguration configuration, FilterReader filters, BoardWiring board)
    {
        IReadOnlyList<Section> outputSections = root.Tables("output");
        List<OutputSettings> outputs = [];
        foreach (Section section in outputSections)
            outputs.Add(ReadOutput(section, outputs, board));
        List<SensorSettings> sensors = [];
        foreach (Section section in root.Tables("input"))
            sensors.Add(ReadSensor(section, outputs, sensors, filters, board));
        IEnumerable<OutputRule> rules = outputSections.Zip(outputs, (section, output) =>
            new OutputRule(output.Line, ReadFilter(section, output.Role, filters), ReadConfirmation(section, output, sensors)));
        Section arm = root.Table("arm");
        return configuration with
        {
            Outputs = outputs,
            Sensors = sensors,
            OutputRules = [.. rules],
            Arm = new ArmSettings(
                arm.Choice<ArmAtStart>("at_start") ?? ArmAtStart.Last,
                ReadInput(arm, outputs, sensors, board),
                filters.Hours.Read(arm)),
        };
    }

    private static OutputSettings ReadOutput(Section section, List<OutputSettings> earlier, BoardWiring board)
    {
        string name = Names.Read(section, earlier.Select(other => other.Name), $"output{earlier.Count + 1}");
        OutputRole role = section.Choice<OutputRole>("role") ?? OutputRole.Detection;
        LineAddress line =
            ReadExpanderLine(section, board) ?? (LineAddress?)ReadNativeLine(section) ?? Missing(section, earlier.Count);
        RejectIfTaken(section, line, earlier);
        if (line is NativeLine native)
            board.Check(section, native);

        OutputSettings defaults = OutputSettings.For(role, name, line);
        OutputSettings output = defaults with
        {
            ActiveLow = section.Boolean("active_low") ?? defaults.ActiveLow,
            Hold = section.Seconds("hold", 0, Day) ?? defaults.Hold,
            Pulse = section.Seconds("pulse", role == OutputRole.Heartbeat ? 0.01 : 0, Day) ?? defaults.Pulse,
            Cooldown = section.Seconds("cooldown", role == OutputRole.Heartbeat ? 0.01 : 0, Day) ?? defaults.Cooldown,
            MaximumOn = section.Seconds("max_on", 0, Day) ?? defaults.MaximumOn,
        };
        if (section.Has("hold") && output.Hold > TimeSpan.Zero && output.Pulse > TimeSpan.Zero)
            section.Reject("hold", "has no effect on an output that pulses. Remove hold or pulse.");
        if (output.MaximumOn > TimeSpan.Zero && (output.Pulse > TimeSpan.Zero ? output.Pulse : output.Hold) > output.MaximumOn
            && (section.Has("hold") || section.Has("pulse")))
        {
            section.Reject(
                section.Has("pulse") ? "pulse" : "hold",
                $"is longer than max_on ({output.MaximumOn.TotalSeconds} s). Raise max_on.");
        }

        return output;
    }

    private static VisitFilter ReadFilter(Section section, OutputRole role, FilterReader filters)
    {
        (VisitFilter filter, string? zone) = (filters.Read(section), ReadZone(section, filters));
        if (role != OutputRole.Detection && Array.Find(["zone", "zones", "classes", "confirmed"], section.Has) is { } key)
            section.Reject(key, "applies only to role = \"detection\".");
        if (zone is not null && filter.Zones is not null)
            section.Reject("zone", "cannot be used together with zones. List them all in zones.");
        return zone is null ? filter : filter with { Zones = [zone] };
    }

    private static string? ReadZone(Section section, FilterReader filters) =>
        section.String("zone") is { } name ? filters.FindZone(section, "zone", name) : null;

    private static string? ReadConfirmation(Section section, OutputSettings output, List<SensorSettings> sensors)
    {
        if (section.String("confirm") is not { } text)
            return null;
        if (output.Role != OutputRole.Detection)
            section.Reject("confirm", "applies only to role = \"detection\".");
        string name = Names.Find(section, "confirm", text, "input", sensors.Select(sensor => sensor.Name));
        if (sensors.Exists(sensor => sensor.Name == name && sensor.Triggers))
            section.Reject("confirm", "names an input that would confirm its own events. Remove this, or its trigger.");
        return name;
    }

    private static SensorSettings ReadSensor(
        Section section, List<OutputSettings> outputs, List<SensorSettings> earlier, FilterReader filters, BoardWiring board)
    {
        SensorSettings sensor = new(
            Names.Read(section, earlier.Select(other => other.Name), $"input{earlier.Count + 1}"),
            ReadInput(section, outputs, earlier, board) ?? new(Missing(section, earlier.Count), false, default, default),
            section.Seconds("hold", 0, 3600) ?? TimeSpan.FromSeconds(3),
            section.Boolean("trigger") ?? false,
            ReadZone(section, filters));
        if (sensor is { Zone: not null, Triggers: false })
            section.Reject("zone", "applies only to an input with trigger = true.");
        return sensor;
    }

    private static NativeLine? ReadNativeLine(Section section)
    {
        string? chip = section.String("chip");
        if (section.Value("line") is not string name)
            return section.Integer("line", 0, ushort.MaxValue) is { } offset ? new NativeLine(chip, offset) : null;
        if (name.All(char.IsAsciiDigit))
            section.Reject("line", "must be a number without quotes, or a line's name such as \"GPIO17\".");
        return new NativeLine(chip, Offset: null, name);
    }

    private static ExpanderLine? ReadExpanderLine(Section section, BoardWiring board)
    {
        ExpanderKind? kind = section.Choice<ExpanderKind>("expander");
        int? bus = section.Integer("i2c_bus", 0, 255);
        int address = section.Integer("i2c_address", 0, int.MaxValue) ?? 0x20;
        if (kind is null)
        {
            if (!section.Has("expander") && Array.Find(["i2c_bus", "i2c_address"], section.Has) is { } key)
                section.Reject(key, "needs expander = \"pcf8574\" or \"mcp23017\".");
            return null;
        }

        if (section.Value("chip") is not null)
            section.Reject("chip", "does not apply to an expander. Remove it.");
        bool isPcf = kind == ExpanderKind.Pcf8574;
        if (address is not (>= 0x20 and <= 0x27) && !(isPcf && address is >= 0x38 and <= 0x3F))
            section.Reject("i2c_address", $"must be 0x20 to 0x27{(isPcf ? " or 0x38 to 0x3f" : "")}, written with the 0x.");
        return section.Integer("line", 0, isPcf ? 7 : 15) is { } pin ? board.Place(section, kind.Value, bus, address, pin) : null;
    }

    private static NativeLine Missing(Section section, int index)
    {
        section.Reject("line", "is missing. Give the line's number or name, such as line = 17.");
        return new NativeLine(null, -1 - index);
    }

    private static void RejectIfTaken(Section section, LineAddress line, List<OutputSettings> outputs)
    {
        if (outputs.Find(output => output.Line == line) is { } owner)
            section.Reject("line", $"is already driven by output '{owner.Name}'. Use another line.");
    }

    private static InputSettings? ReadInput(
        Section section, List<OutputSettings> outputs, List<SensorSettings> sensors, BoardWiring board)
    {
        NativeLine? line = ReadNativeLine(section);
        bool activeLow = section.Boolean("active_low") ?? false;
        InputPull pull = section.Choice<InputPull>("pull") ?? (activeLow ? InputPull.Up : InputPull.Down);
        TimeSpan debounce = section.Seconds("debounce", 0, 60) ?? TimeSpan.FromSeconds(0.05);
        if (line is null)
        {
            if (Array.Exists(["chip", "active_low", "pull", "debounce"], section.Has))
                Missing(section, 0);
            return null;
        }

        RejectIfTaken(section, line, outputs);
        if (sensors.Find(sensor => sensor.Input.Line == line) is { } owner)
            section.Reject("line", $"is already read by input '{owner.Name}'. Use another line.");
        board.Check(section, line, pull);
        return new InputSettings(line, activeLow, pull, debounce);
    }
}
