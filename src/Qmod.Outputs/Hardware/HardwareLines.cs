using System.Device.I2c;

namespace Qmod.Outputs.Hardware;

/// <summary>Makes the real lines behind outputs. Dispose of it after them.</summary>
public sealed class HardwareLines : IDisposable
{
    private readonly Dictionary<(ExpanderKind, int, int), Expander> expanders = [];
    private readonly Func<I2cConnectionSettings, I2cDevice> connect;

    public HardwareLines()
        : this(I2cDevice.Create)
    {
    }

    internal HardwareLines(Func<I2cConnectionSettings, I2cDevice> connect) => this.connect = connect;

    public IOutputLine Create(OutputSettings output)
    {
        if (output.Line is not ExpanderLine(var kind, var bus, var address, var pin) line)
            return new NativeOutputLine((NativeLine)output.Line, output.ActiveLow);
        if (!expanders.TryGetValue((kind, bus, address), out Expander? expander))
            expanders[(kind, bus, address)] = expander = new Expander(kind, new I2cConnectionSettings(bus, address), connect);
        expander.FallbackBus = line.FallbackBus;
        expander.AddLine();
        return new ExpanderOutputLine(expander, pin, output.ActiveLow);
    }

    public void Dispose()
    {
        foreach (Expander expander in expanders.Values)
            expander.Dispose();
    }

    private sealed class ExpanderOutputLine(Expander expander, int pin, bool activeLow) : IOutputLine
    {
        // A relay board has its own supply, and resets without a word when that dips.
        public TimeSpan? RefreshInterval => TimeSpan.FromSeconds(2);

        public void Drive(bool active) => expander.Write(pin, active != activeLow);

        public void Dispose() => expander.RemoveLine();
    }
}
