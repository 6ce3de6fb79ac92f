using System.Runtime.InteropServices;

namespace Qmod.Capture;

/// <summary>Lists and sets a device's controls.</summary>
public static unsafe class V4l2Controls
{
    // Bounds for drivers whose lists never end.
    private const int MostControls = 1024, MostChoices = 256;

    /// <summary>Those that hold one whole number and can be set.</summary>
    public static List<CameraControl> List(V4l2Device device)
    {
        List<CameraControl> controls = [];
        uint after = 0;
        for (int count = 0;
            count < MostControls && V4l2Shim.NextControl(device.Descriptor, after, out V4l2Shim.Control found) == 0;
            count++, after = found.Id)
        {
            if (found.Kind == V4l2Shim.ControlKind.Other)
                continue;
            int? value = V4l2Shim.GetControl(device.Descriptor, found.Id, out int read) == 0 ? read : null;
            controls.Add(new CameraControl(found.Id, CameraControl.Key(V4l2Device.Text(found.Name, V4l2Shim.NameBytes)),
                found.Least, found.Most, found.Step, value, ChoicesOf(device, found)));
        }

        return controls;
    }

    /// <exception cref="CaptureException">A name or a value is wrong, or the camera refuses it.</exception>
    public static void Apply(V4l2Device device, CameraSettings settings, string name)
    {
        if (settings.Controls.Count == 0)
            return;
        foreach ((CameraControl control, int value) in CameraControl.Resolve(settings.Controls, List(device), name))
        {
            if (V4l2Shim.SetControl(device.Descriptor, control.Id, value) is < 0 and int error)
            {
                throw new CaptureException(
                    $"{name}: refuses {control.Name} = {value} ({Marshal.GetPInvokeErrorMessage(-error)}); "
                    + "switch off the automatic control that goes with it, which qmod doctor lists.");
            }
        }
    }

    private static IReadOnlyList<(int, string)> ChoicesOf(V4l2Device device, in V4l2Shim.Control control)
    {
        if (control.Kind != V4l2Shim.ControlKind.Menu)
            return control.Kind == V4l2Shim.ControlKind.Switch ? CameraControl.Switch : [];
        List<(int, string)> choices = [];
        byte* label = stackalloc byte[V4l2Shim.NameBytes];
        for (int value = Math.Max(0, control.Least); value <= Math.Min(control.Most, MostChoices); value++)
        {
            // A menu may have gaps.
            if (V4l2Shim.NameChoice(device.Descriptor, control.Id, value, label) == 0)
                choices.Add((value, CameraControl.Key(V4l2Device.Text(label, V4l2Shim.NameBytes))));
        }

        return choices;
    }
}
