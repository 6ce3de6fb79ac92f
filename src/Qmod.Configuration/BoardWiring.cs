using Qmod.Outputs;
using Qmod.Outputs.Hardware;

namespace Qmod.Configuration;

/// <summary>Fits the wiring to the board at hand, and warns of what is allowed but probably wrong on it.</summary>
/// <param name="listChips">Called only if a line is configured.</param>
internal sealed class BoardWiring(Func<IReadOnlyList<GpioChip>> listChips)
{
    private const int PiBus = 1;

    private readonly Lazy<IReadOnlyList<GpioChip>> chips = new(listChips);

    /// <param name="bus">Null for the one on header pins 3 and 5.</param>
    public ExpanderLine Place(Section section, ExpanderKind kind, int? bus, int address, int pin)
    {
        if (JetsonHeader.Of(chips.Value) is not { } jetson)
            return new ExpanderLine(kind, bus ?? PiBus, address, pin);
        string facts = $"on a Jetson {jetson.Family}, header pins 3 and 5 are bus {jetson.I2cBus}, and pins 27 and 28 are bus 1.";
        if (bus is null)
        {
            section.Warn(
                "i2c_bus", $"is not set, so bus {jetson.I2cBus} is tried and then bus 1: {facts} Set it to the right one.");
        }

        if (bus == PiBus)
            section.Warn("i2c_bus", $"is 1, but {facts} If the board is on pins 3 and 5, set it to {jetson.I2cBus}.");
        return new ExpanderLine(kind, bus ?? jetson.I2cBus, address, pin) { FallbackBus = bus is null ? PiBus : null };
    }

    /// <param name="pull">Null for an output.</param>
    public void Check(Section section, NativeLine line, InputPull? pull = null)
    {
        if (Find(line) is not var (chip, offset) || !JetsonHeader.IsTegra(chip))
            return;
        if (JetsonHeader.Of([chip]) is { } jetson && line.Offset is not null && !jetson.Offsets.Contains(offset))
        {
            section.Warn("line", $"is {offset}, which is on the header of no Jetson {jetson.Family} kit: it counts the chip's "
                + $"lines, not pins. Give the line's name, such as line = \"{JetsonHeader.Pin11}\" for pin 11.");
        }

        if (pull is InputPull.Up or InputPull.Down)
        {
            section.Warn("pull", "is ignored by a Jetson, so an open switch may read as either level. "
                + $"Fit a 1 kΩ resistor from the pin to {(pull == InputPull.Up ? "3.3 V" : "GND")}, and set pull = \"none\".");
        }
    }

    /// <summary>A line that is not there is the service's to report, as the file may be for another board.</summary>
    private (GpioChip Chip, int Offset)? Find(NativeLine line)
    {
        try
        {
            return GpioChips.Locate(line, chips.Value);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
