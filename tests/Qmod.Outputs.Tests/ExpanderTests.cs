using System.Device.I2c;
using Iot.Device.Pcx857x;
using Qmod.Outputs.Hardware;

namespace Qmod.Outputs.Tests;

public class ExpanderTests
{
    [Fact]
    public void TheBindingAloneWouldCloseEveryRelay()
    {
        FakePcf8574 chip = new();
        using Pcf8574 binding = new(chip);
        Assert.Equal([0xFF, 0x00], chip.History);
    }

    [Theory]
    [InlineData(false, 2, 1)]
    [InlineData(true, 1, 2)]
    public void TheFallbackBusIsUsedOnlyIfNothingAnswersOnTheFirst(bool isAbsent, int statesOnFirst, int statesOnFallback)
    {
        FakePcf8574 first = new() { Absent = isAbsent }, fallback = new();
        using HardwareLines hardware = new(place => place.BusId == 7 ? first : fallback);
        ExpanderLine line = new(ExpanderKind.Pcf8574, 7, 0x20, 0) { FallbackBus = 1 };
        hardware.Create(ActiveLow(ExpanderKind.Pcf8574, 0) with { Line = line }).Drive(true);
        Assert.Equal((statesOnFirst, statesOnFallback), (first.History.Count, fallback.History.Count));
    }

    [Fact]
    public void APcf8574ChangesOnlyThePinAskedFor()
    {
        FakePcf8574 chip = new() { History = { 0x7F } };
        using HardwareLines hardware = new(_ => chip);
        IOutputLine first = hardware.Create(ActiveLow(ExpanderKind.Pcf8574, 0));
        IOutputLine second = hardware.Create(ActiveLow(ExpanderKind.Pcf8574, 1));
        first.Drive(false);
        second.Drive(false);
        first.Drive(true);
        second.Drive(true);
        first.Drive(false);
        Assert.Equal([0xFF, 0x7F, 0x7E, 0x7C, 0x7D], chip.History);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(8)]
    [InlineData(15)]
    public void AnMcp23017NeverGoesLowOnTheWayToOff(int pin)
    {
        FakeMcp23017 chip = new();
        using HardwareLines hardware = new(_ => chip);
        IOutputLine line = hardware.Create(ActiveLow(ExpanderKind.Mcp23017, pin));
        line.Drive(false);
        Assert.Equal([0xFFFF], chip.History);
        Assert.Equal(1 << pin, chip.Outputs);
        line.Drive(true);
        line.Drive(false);
        Assert.Equal([0xFFFF, 0xFFFF ^ 1 << pin, 0xFFFF], chip.History);
    }

    [Fact]
    public void ARestartKeepsAnMcp23017sOtherPinsAndAResetIsMended()
    {
        FakeMcp23017 chip = new();
        using (HardwareLines earlier = new(_ => chip))
            earlier.Create(ActiveLow(ExpanderKind.Mcp23017, 9)).Drive(true);
        using HardwareLines hardware = new(_ => chip);
        IOutputLine line = hardware.Create(ActiveLow(ExpanderKind.Mcp23017, 0));
        line.Drive(true);
        Assert.Equal([0xFFFF, 0xFDFF, 0xFDFE], chip.History);

        chip.Reset();
        line.Drive(true);
        Assert.Equal(0xFFFE, chip.History[^1]);
    }

    [Fact]
    public void AnAbsentBoardIsAnErrorThatPasses()
    {
        FakePcf8574 chip = new() { Absent = true };
        using HardwareLines hardware = new(_ => chip);
        IOutputLine line = hardware.Create(ActiveLow(ExpanderKind.Pcf8574, 2));
        Assert.Contains("/dev/i2c-200", Assert.Throws<IOException>(() => line.Drive(false)).Message);
        chip.Absent = false;
        line.Drive(true);
        Assert.Equal([0xFF, 0xFB], chip.History);
    }

    [Fact]
    public void APcf8574ServesASecondServiceOnlyOnceTheFirstHasLetGo()
    {
        FakePcf8574 chip = new();
        using HardwareLines front = new(_ => chip), back = new(_ => chip);
        IOutputLine lamp = front.Create(ActiveLow(ExpanderKind.Pcf8574, 0));
        IOutputLine siren = back.Create(ActiveLow(ExpanderKind.Pcf8574, 1));
        lamp.Drive(true);
        Assert.Contains("Another qmod", Assert.Throws<IOException>(() => siren.Drive(false)).Message);
        lamp.Drive(false);
        lamp.Dispose();
        siren.Drive(true);
        Assert.Equal([0xFF, 0xFE, 0xFF, 0xFD], chip.History);
    }

    private static OutputSettings ActiveLow(ExpanderKind kind, int pin) =>
        new("relay", new ExpanderLine(kind, 200, 0x20, pin)) { ActiveLow = true };

    private abstract class FakeChip(int levelsAtPowerOn) : I2cDevice
    {
        /// <summary>Each different state that the pins have been in.</summary>
        public List<int> History { get; } = [levelsAtPowerOn];

        public override I2cConnectionSettings ConnectionSettings { get; } = new(200, 0x20);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }

        protected void Show(int levels)
        {
            if (levels != History[^1])
                History.Add(levels);
        }
    }

    private sealed class FakePcf8574() : FakeChip(0xFF)
    {
        public bool Absent { get; set; }

        public override void Read(Span<byte> buffer) => buffer.Fill(Absent ? throw new IOException("NAK") : (byte)History[^1]);

        public override void Write(ReadOnlySpan<byte> buffer) => Show(Absent ? throw new IOException("NAK") : buffer[^1]);
    }

    /// <summary>The data sheet's registers in their power-on layout. Inputs are pulled high, as on a relay board.</summary>
    private sealed class FakeMcp23017 : FakeChip
    {
        private const int Direction = 0x00, Port = 0x12, Latch = 0x14;

        private readonly byte[] registers = new byte[0x16];
        private int pointer;

        public FakeMcp23017()
            : base(0xFFFF) => Reset();

        public int Outputs => Pair(Direction) ^ 0xFFFF;

        public void Reset()
        {
            Array.Clear(registers);
            registers[Direction] = registers[Direction + 1] = 0xFF;
            Show(0xFFFF);
        }

        public override void Read(Span<byte> buffer) => registers.AsSpan(pointer, buffer.Length).CopyTo(buffer);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            pointer = buffer[0];
            foreach (byte value in buffer[1..])
            {
                registers[pointer is Port or Port + 1 ? pointer + Latch - Port : pointer] = value;
                pointer++;
                Show(Pair(Latch) | Pair(Direction));
            }
        }

        private int Pair(int register) => registers[register] | registers[register + 1] << 8;
    }
}
