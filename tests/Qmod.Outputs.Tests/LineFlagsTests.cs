using System.Device.Gpio;
using Qmod.Outputs.Hardware;

namespace Qmod.Outputs.Tests;

public class LineFlagsTests
{
    // The numbers of linux/gpio.h.
    [Theory]
    [InlineData(PinMode.Input, 0x404)]
    [InlineData(PinMode.InputPullUp, 0x104)]
    [InlineData(PinMode.InputPullDown, 0x204)]
    [InlineData(PinMode.Output, 0x8)]
    public void EveryInputNamesItsPull(PinMode mode, int flags) => Assert.Equal(flags, (int)CharacterDeviceDriver.FlagsFor(mode));
}
