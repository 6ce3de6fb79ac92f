using System.Device.I2c;
using Iot.Device.Mcp23xxx;
using Iot.Device.Pcx857x;

namespace Qmod.Outputs.Hardware;

/// <summary>One I2C port expander, shared by the outputs on it. Pins that are not driven here keep their state.</summary>
internal sealed class Expander(
    ExpanderKind kind, I2cConnectionSettings connection, Func<I2cConnectionSettings, I2cDevice> connect)
    : IDisposable
{
    private readonly Lock gate = new();
    private SilenceableDevice? device;
    private Pcf8574? pcf;
    private Mcp23017? mcp;

    // A PCF8574 reads back its pins' levels, not what it was told, so the port is read once and then remembered.
    private byte? pcfPort;

    // So a second service would put back its own memory of this one's relays.
    private IDisposable? pcfClaim;
    private int lines;

    public int? FallbackBus { get; set; }

    public void AddLine()
    {
        lock (gate)
            lines++;
    }

    /// <summary>After the last, another service may have the chip.</summary>
    public void RemoveLine()
    {
        lock (gate)
        {
            if (--lines == 0)
                Dispose();
        }
    }

    public void Write(int pin, bool high)
    {
        lock (gate)
        {
            bool isTaken = false;
            try
            {
                if (device is null)
                    Connect();
                if (pcf is not null)
                {
                    I2cConnectionSettings place = device!.ConnectionSettings;
                    isTaken = (pcfClaim ??= BoardClaim.TryTake($"pcf8574-{place.BusId}-{place.DeviceAddress}")) is null;
                    if (isTaken)
                        throw new IOException("Another qmod drives this PCF8574. Give each camera a relay board of its own.");
                    pcfPort = (byte)WithBit(pcfPort ?? pcf.ReadByte(), pin, high);
                    pcf.WriteByte(pcfPort.Value);
                }
                else
                {
                    // The latch comes before the direction, so the pin never shows the other level.
                    mcp!.WriteUInt16(Register.OLAT, WithBit(mcp.ReadUInt16(Register.OLAT), pin, high));
                    mcp.WriteUInt16(Register.IODIR, WithBit(mcp.ReadUInt16(Register.IODIR), pin, false));
                }
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException && !isTaken)
            {
                Disconnect();
                throw new IOException(Explain(), exception);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            Disconnect();
            pcfClaim?.Dispose();
            (pcfClaim, pcfPort) = (null, null);
        }
    }

    private void Disconnect()
    {
        pcf?.Dispose();
        mcp?.Dispose();
        device?.Dispose();
        (pcf, mcp, device) = (null, null, null);
    }

    // The bindings' constructors reset the chip: zeros to a PCF8574, which closes every relay of an active-low board,
    // and all pins to inputs on an MCP23017. Those writes are held back.
    private void Connect()
    {
        device = new SilenceableDevice(Find()) { Silenced = true };
        if (kind == ExpanderKind.Pcf8574)
            pcf = new Pcf8574(device);
        else
            mcp = new Mcp23017(device);
        device.Silenced = false;
    }

    // A chip that the kernel drives is part of the board, and must not be written to on a guess.
    private I2cDevice Find()
    {
        int address = connection.DeviceAddress;
        return FallbackBus is not { } other || Directory.Exists($"/sys/bus/i2c/devices/{other}-{address:x4}")
            ? connect(connection)
            : Answering(connection) ?? Answering(new I2cConnectionSettings(other, address)) ?? connect(connection);
    }

    private I2cDevice? Answering(I2cConnectionSettings place)
    {
        I2cDevice? found = null;
        try
        {
            (found = connect(place)).ReadByte();
            return found;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            found?.Dispose();
            return null;
        }
    }

    private string Explain()
    {
        string bus = $"/dev/i2c-{connection.BusId}";
        return File.Exists(bus)
            ? $"No answer. Check the wiring, the address ('i2cdetect -y -r {connection.BusId}') and the permission to open {bus}."
            : $"There is no {bus}. Switch I2C on (dtparam=i2c_arm=on and the i2c-dev module on a Pi), or correct i2c_bus.";
    }

    private static ushort WithBit(int bits, int pin, bool set) => (ushort)(set ? bits | 1 << pin : bits & ~(1 << pin));

    private sealed class SilenceableDevice(I2cDevice inner) : I2cDevice
    {
        public bool Silenced { get; set; }

        public override I2cConnectionSettings ConnectionSettings => inner.ConnectionSettings;

        public override void Read(Span<byte> buffer) => inner.Read(buffer);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) =>
            inner.WriteRead(writeBuffer, readBuffer);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (!Silenced)
                inner.Write(buffer);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
