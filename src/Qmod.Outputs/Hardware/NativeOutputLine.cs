using System.Device.Gpio;

namespace Qmod.Outputs.Hardware;

internal sealed class NativeOutputLine(NativeLine address, bool activeLow) : IOutputLine
{
    private GpioController? controller;
    private int offset;

    public void Drive(bool active)
    {
        PinValue level = active != activeLow;
        try
        {
            if (controller is not null)
            {
                controller.Write(offset, level);
                return;
            }

            (GpioChip chip, offset) = GpioChips.Locate(address);
            controller = new GpioController(new CharacterDeviceDriver(chip));
            controller.OpenPin(offset, PinMode.Output, level);
        }
        catch (IOException)
        {
            // The chip may come back under another number, so the next try looks for it again.
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        controller?.Dispose();
        controller = null;
    }
}
