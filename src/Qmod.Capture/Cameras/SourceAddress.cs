using System.Globalization;

namespace Qmod.Capture;

internal enum SourceKind
{
    Invalid,
    Auto,
    Path,
    Rpicam,
    Jetson,
    Network,
}

/// <summary>What <see cref="CameraSettings.Source"/> names.</summary>
/// <param name="Sensor">Which of a board's CSI cameras.</param>
internal readonly record struct SourceAddress(SourceKind Kind, int Sensor = 0)
{
    public static SourceAddress Parse(string source)
    {
        if (source.Any(char.IsControl))
            return default;
        string[] parts = source.Split(':', 2);
        string head = parts[0].ToLowerInvariant();
        if (head is "rpicam" or "jetson")
        {
            string number = parts.ElementAtOrDefault(1) ?? "0";
            return int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int sensor)
                ? new SourceAddress(head == "rpicam" ? SourceKind.Rpicam : SourceKind.Jetson, sensor)
                : default;
        }

        if (parts is [_, ['/', '/', ..] rest])
        {
            return head is "rtsp" or "rtsps" or "rtmp" or "rtmps" or "http" or "https" && rest.Length > 2
                ? new SourceAddress(SourceKind.Network)
                : default;
        }

        if (source.Equals("auto", StringComparison.OrdinalIgnoreCase))
            return new SourceAddress(SourceKind.Auto);
        return source.StartsWith('/') || source.StartsWith('.') ? new SourceAddress(SourceKind.Path) : default;
    }
}
