using System.Device.Gpio;
using Qmod.Outputs.Hardware;

namespace Qmod.Outputs;

/// <summary>Watches a switch on a thread of its own, and keeps trying if its line cannot be had.</summary>
public sealed class SwitchInput : IDisposable
{
    // Polled, because not every chip has interrupts, and a person at a switch cannot tell the difference.
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(10), RetryInterval = TimeSpan.FromSeconds(1);

    private readonly ManualResetEventSlim stop = new(false, spinCount: 0), tried = new(false, spinCount: 0);
    private readonly Thread thread;

    /// <summary>Returns once the line has been read or has failed, so that the first state is known.</summary>
    /// <param name="changed">Given the first state and each debounced change: true when active.</param>
    /// <param name="report">Told of each problem with the line, and given null once it works.</param>
    public SwitchInput(InputSettings settings, Action<bool> changed, Action<string?> report, TimeProvider clock)
    {
        thread = new Thread(() => Run(settings, changed, report, clock)) { Name = "input", IsBackground = true };
        thread.Start();
        tried.Wait(TimeSpan.FromSeconds(3));
    }

    public void Dispose()
    {
        stop.Set();
        thread.Join(TimeSpan.FromSeconds(3));
    }

    private void Run(InputSettings settings, Action<bool> changed, Action<string?> report, TimeProvider clock)
    {
        Debouncer debouncer = new(settings.Debounce);
        do
        {
            try
            {
                (GpioChip chip, int offset) = GpioChips.Locate(settings.Line);
                using GpioController controller = new(new CharacterDeviceDriver(chip));
                controller.OpenPin(offset, settings.Pull switch
                {
                    InputPull.Up => PinMode.InputPullUp,
                    InputPull.Down => PinMode.InputPullDown,
                    _ => PinMode.Input,
                });
                report(null);

                // The first wait also lets the pull resistor charge the wire.
                while (!stop.Wait(PollInterval))
                {
                    bool active = controller.Read(offset) == PinValue.High != settings.ActiveLow;
                    if (debouncer.Sample(active, clock.Now()))
                        changed(active);
                    tried.Set();
                }
            }
            catch (IOException exception)
            {
                report(exception.Message);
                tried.Set();
            }
        }
        while (!stop.Wait(RetryInterval));
    }
}
