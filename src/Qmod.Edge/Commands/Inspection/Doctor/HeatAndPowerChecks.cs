using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Qmod.Capture;

namespace Qmod.Edge.Commands.Inspection;

internal static class HeatAndPowerChecks
{
    private const string Cool = "Fit a heat sink or a fan, shade the case, or lower camera.fps.";
    private const string Feed = "Use the board's own power supply and a short, thick cable, or give the camera a powered hub.";

    // A Pi starts to slow down at 80 °C.
    private const double WarmCelsius = 75;

    /// <summary>The Pi firmware's flags. Each is repeated 16 bits higher for "since boot".</summary>
    [Flags]
    private enum Throttling
    {
        UnderVoltage = 1,
        Capped = 2,
        Throttled = 4,
        SoftTemperatureLimit = 8,
        Slowed = Capped | Throttled | SoftTemperatureLimit,
    }

    public static IEnumerable<Finding> Run(SystemFiles system) => [Temperature(system), Throttle(system)];

    private static Finding Temperature(SystemFiles system)
    {
        const string Topic = "temperature";
        // A Jetson's power chip always reports 100 °C, and its sleeping sensors a negative value.
        long? hottest = system.List("sys/class/thermal", "thermal_zone*")
            .Where(zone => system.Read($"{zone}/type")?.StartsWith("PMIC", StringComparison.Ordinal) != true)
            .Max(zone => system.ReadNumber($"{zone}/temp"));
        if (hottest / 1000.0 is not (> -100 and double celsius))
            return Finding.Ok(Topic, "no sensor");
        return celsius < WarmCelsius
            ? Finding.Ok(Topic, $"{celsius:0} °C")
            : Finding.Warning(Topic, $"{celsius:0} °C is hot", Cool);
    }

    private static Finding Throttle(SystemFiles system)
    {
        const string Topic = "throttling";
        int? flags = FirmwareFlags(system);
        Throttling now = (Throttling)(flags ?? 0), earlier = (Throttling)(flags >> 16 ?? 0);
        bool voltageAlarm = system.List("sys/class/hwmon", "hwmon*")
            .Any(sensor => system.Read($"{sensor}/name") == "rpi_volt" && system.ReadNumber($"{sensor}/in0_lcrit_alarm") > 0);
        bool kernelSlows = system.List("sys/class/thermal", "cooling_device*")
            .Where(device => system.Read($"{device}/type")?.Contains("cpu", StringComparison.Ordinal) == true)
            .Any(device => system.ReadNumber($"{device}/cur_state") > 0);

        // Low voltage sets the other flags too, so it is looked at first.
        if (voltageAlarm || now.HasFlag(Throttling.UnderVoltage))
            return Finding.Problem(Topic, "the supply voltage is too low, which slows the board and drops USB cameras", Feed);
        if (kernelSlows || (now & Throttling.Slowed) != 0)
            return Finding.Problem(Topic, "the processor is being slowed to cool it", Cool);
        if (earlier.HasFlag(Throttling.UnderVoltage))
            return Finding.Warning(Topic, "the supply voltage has been too low since boot", Feed);
        if ((earlier & Throttling.Slowed) != 0)
            return Finding.Warning(Topic, "the processor has been slowed since boot", Cool);
        return Finding.Ok(Topic, flags is null ? "none reported" : "none since boot");
    }

    private static int? FirmwareFlags(SystemFiles system)
    {
        string? text = system.Read("sys/devices/platform/soc/soc:firmware/get_throttled") ?? AskFirmware();
        return int.TryParse(text?.Split("0x")[^1], NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int flags)
            ? flags
            : null;
    }

    // Newer Pi kernels have no file for it.
    private static string? AskFirmware()
    {
        if (ProgramPath.Find("vcgencmd") is not { } program)
            return null;
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, "get_throttled") { RedirectStandardOutput = true, RedirectStandardError = true })!;
            if (process.WaitForExit(TimeSpan.FromSeconds(5)))
                return process.StandardOutput.ReadToEnd();
            process.Kill();
            return null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
