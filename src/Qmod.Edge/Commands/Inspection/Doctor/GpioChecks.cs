using Qmod.Outputs;
using Qmod.Outputs.Hardware;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Looks at chips and lines without claiming any, so that no relay clicks.</summary>
internal static class GpioChecks
{
    private const string Topic = "gpio";

    public static IEnumerable<Finding> Describe(IReadOnlyList<GpioChip> chips) => chips.Count == 0
        ? [Finding.Ok(Topic, "no chips")]
        : chips.Select(chip => chip.Problem is { } problem
            ? Finding.FromError(Topic, problem, "Run qmod doctor with sudo.", Severity.Warning)
            : Finding.Ok(
                Topic, $"{chip.Path}: {chip.Label}, {chip.LineNames.Count} lines{(chip.IsHeader ? "; the pin header" : "")}") with
            {
                Details = chip.IsHeader && JetsonHeader.IsTegra(chip)
                    ? ["A Jetson's pins are too weak for most relay modules and LEDs: use a MOSFET, or an I2C relay board."]
                    : [],
            });

    public static IEnumerable<Finding> CheckLines(ServiceConfiguration configuration) => configuration.Outputs.Count == 0
        ? Wires(configuration).Select(Check).Prepend(Finding.Ok(Topic, "no output is configured, so no pin is driven"))
        : Wires(configuration).Select(Check);

    /// <summary>The device files behind the configured lines that exist.</summary>
    public static IEnumerable<string> Devices(ServiceConfiguration configuration) =>
        Wires(configuration).Select(wire => Locate(wire.Line, out _)).OfType<string>().Distinct();

    public static IEnumerable<LineAddress> Lines(ServiceConfiguration configuration) =>
        Wires(configuration).Select(wire => wire.Line);

    private static IEnumerable<(string Name, LineAddress Line)> Wires(ServiceConfiguration configuration)
    {
        foreach (OutputSettings output in configuration.Outputs)
            yield return ($"output {output.Name}", output.Line);
        foreach (SensorSettings sensor in configuration.Sensors)
            yield return ($"input {sensor.Name}", sensor.Input.Line);
        if (configuration.Arm.Input is { } input)
            yield return ("the arm input", input.Line);
    }

    private static Finding Check((string Name, LineAddress Line) wire) => Locate(wire.Line, out string problem) is { } device
        ? Finding.Ok(Topic, $"{wire.Name}: {wire.Line}{(wire.Line is NativeLine ? $", on {device}" : "")}")
        : Finding.FromError(
            Topic, $"{wire.Name}: {problem}", "Remove it from the configuration, or use a board that has this line.");

    private static string? Locate(LineAddress line, out string problem)
    {
        if (line is ExpanderLine expander)
        {
            string bus = $"/dev/i2c-{expander.Bus}";
            problem = $"there is no {bus}; switch I2C on, which on a Pi is: sudo raspi-config nonint do_i2c 0";
            return File.Exists(bus) ? bus : null;
        }

        try
        {
            problem = "";
            return GpioChips.Locate((NativeLine)line).Chip.Path;
        }
        catch (IOException error)
        {
            problem = error.Message;
            return null;
        }
    }
}
