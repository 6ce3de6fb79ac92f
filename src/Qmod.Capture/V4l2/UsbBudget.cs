namespace Qmod.Capture;

/// <summary>Holds a USB camera's default size to what the board can decode and the bus can carry.</summary>
internal static class UsbBudget
{
    /// <summary>The Cortex-A53, A35 and A55, as <c>/proc/cpuinfo</c> numbers them.</summary>
    private static readonly string[] InOrderCores = ["0xd03", "0xd04", "0xd05"];

    public static Camera Open(CameraSettings settings, Func<CameraSettings, Camera> open) =>
        Open(settings, File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [], open);

    /// <param name="cpuInfo">The lines of <c>/proc/cpuinfo</c>.</param>
    public static T Open<T>(CameraSettings settings, IEnumerable<string> cpuInfo, Func<CameraSettings, T> open)
    {
        try
        {
            // USB 2 carries 1280 pixels at full rate only as MJPEG, and such a board has no core to spare for decoding it.
            return open(HasOnlySlowCores(cpuInfo) ? settings with { AffordableWidth = CameraSettings.ModestWidth } : settings);
        }
        catch (CaptureException error) when (error.LacksBandwidth && settings is { Width: null, Height: null })
        {
            // Another camera has taken the bus. A small picture is better than none.
            return open(settings with { AffordableWidth = settings.MinimumWidth });
        }
    }

    private static bool HasOnlySlowCores(IEnumerable<string> cpuInfo)
    {
        string[] cores = [.. cpuInfo.Where(line => line.StartsWith("CPU part", StringComparison.Ordinal))];
        return cores.Length > 0 && cores.All(line => InOrderCores.Contains(line.Split(':')[^1].Trim()));
    }
}
