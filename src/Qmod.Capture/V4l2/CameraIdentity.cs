using System.Text.RegularExpressions;

namespace Qmod.Capture;

/// <summary>What tells one camera from another, whatever number its node has.</summary>
/// <param name="Model">With its serial number, if it has one.</param>
/// <param name="Port">Where it is plugged in.</param>
internal sealed partial record CameraIdentity(string Model, string Port, bool HasSerial = false)
{
    /// <param name="nodes">The kernel's folder of video nodes.</param>
    public static CameraIdentity Of(VideoNode node, string nodes = "/sys/class/video4linux")
    {
        // Such as /sys/devices/.../usb1/1-2/1-2:1.0/video4linux/video0: the node, in its interface, in its USB device.
        string own = CameraSurvey.Resolve(Path.Combine(nodes, Path.GetFileName(node.Path)));
        string port = Path.GetFullPath(Path.Combine(own, "../..")), usb = Path.GetDirectoryName(port) ?? port;
        (string vendor, string serial) = (Attribute(usb, "idVendor"), Attribute(usb, "serial"));

        // Kernels differ in how they spell a USB camera's name, and boots in how they number the buses.
        string model = vendor.Length > 0
            ? $"{vendor}:{Attribute(usb, "idProduct")} {serial} {Attribute(port, "bInterfaceNumber")}"
            : $"{node.Driver} {node.Name}";
        return new CameraIdentity($"{model} {Attribute(own, "index")}", BusNumber().Replace(port, "/"), serial.Length > 0);
    }

    private static string Attribute(string folder, string name)
    {
        try
        {
            return File.ReadAllText(Path.Combine(folder, name)).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    [GeneratedRegex(@"/(usb[0-9]+/)?[0-9]+-")]
    private static partial Regex BusNumber();
}
