using System.Device.Gpio;
using Microsoft.Win32.SafeHandles;
using static Qmod.Outputs.Hardware.GpioKernel;

namespace Qmod.Outputs.Hardware;

/// <summary>A driver straight on a chip's character device.</summary>
/// <remarks>
/// The library's own drivers each need one major version of libgpiod, and the one for version 2 drives an output low
/// before it applies the first level, which clicks an active-low relay.
/// </remarks>
internal sealed class CharacterDeviceDriver(GpioChip chip) : GpioDriver
{
    private readonly Dictionary<int, (SafeFileHandle Handle, PinMode Mode)> lines = [];

    protected override int PinCount => chip.LineNames.Count;

    /// <summary>An input always names its pull. With no flag the kernel leaves the old one, and most Pi pins have one.</summary>
    internal static LineFlags FlagsFor(PinMode mode) => mode switch
    {
        PinMode.Output => LineFlags.Output,
        PinMode.InputPullUp => LineFlags.Input | LineFlags.PullUp,
        PinMode.InputPullDown => LineFlags.Input | LineFlags.PullDown,
        _ => LineFlags.Input | LineFlags.NoPull,
    };

    // A line is claimed when it is given a mode, because the kernel takes the claim, the mode and the level together.
    protected override void OpenPin(int pinNumber)
    {
    }

    protected override void ClosePin(int pinNumber)
    {
        if (lines.Remove(pinNumber, out (SafeFileHandle Handle, PinMode Mode) line))
            line.Handle.Dispose();
    }

    protected override void SetPinMode(int pinNumber, PinMode mode) => SetPinMode(pinNumber, mode, PinValue.Low);

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
    {
        ClosePin(pinNumber);
        using SafeFileHandle device = OpenChip(chip.Path);
        lines[pinNumber] = (Request(device, pinNumber, FlagsFor(mode), initialValue == PinValue.High), mode);
    }

    protected override PinMode GetPinMode(int pinNumber) => lines[pinNumber].Mode;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

    protected override PinValue Read(int pinNumber) => GpioKernel.Read(lines[pinNumber].Handle);

    protected override void Write(int pinNumber, PinValue value) =>
        GpioKernel.Write(lines[pinNumber].Handle, value == PinValue.High);

    protected override WaitForEventResult WaitForEvent(
        int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw NoEdgeEvents();

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw NoEdgeEvents();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw NoEdgeEvents();

    protected override void Dispose(bool disposing)
    {
        foreach (int pin in disposing ? lines.Keys.ToArray() : [])
            ClosePin(pin);
        base.Dispose(disposing);
    }

    private static NotSupportedException NoEdgeEvents() => new("Inputs are polled.");
}
