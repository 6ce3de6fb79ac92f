using System.Runtime.InteropServices;

namespace Qmod.Capture;

/// <summary>Lists and sets a device's controls.</summary>
public static unsafe class V4l2Controls
{
    // Bounds for drivers whose lists never end.
    private const int MostControls = 1024, MostChoices = 256;

    internal delegate int ControlQuery(uint id, out V4l2Shim.Control control);

    /// <summary>Those that hold one whole number and can be set.</summary>
    public static List<CameraControl> List(V4l2Device device)
    {
        List<CameraControl> controls = [];
        int Query(uint id, out V4l2Shim.Control control) => V4l2Shim.QueryControl(device.Descriptor, id, out control);
        foreach (V4l2Shim.Control found in Walk(Query))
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

    /// <summary>Every control that answers. A USB camera may fail on one in mid-list, which must not hide the rest.</summary>
    internal static List<V4l2Shim.Control> Walk(ControlQuery query)
    {
        List<V4l2Shim.Control> controls = [];
        uint? after = 0;
        for (int count = 0; count < MostControls && after is { } last; count++)
        {
            int result = query(last | V4l2Shim.NextControl, out V4l2Shim.Control found);
            if (-result is Libc.InvalidArgument or Libc.NoDevice or Libc.NotThatKindOfDevice)
                break;

            // An error does not say whose it is. Asking by id finds out, and ids that are not there cost no USB traffic.
            after = result == 0
                ? found.Id
                : StandardIds().FirstOrDefault(id => id > last && (result = query(id.Value, out found)) != -Libc.InvalidArgument);
            if (result == 0)
                controls.Add(found);
        }

        return controls;
    }

    /// <summary>Of each class from the user controls on, in order.</summary>
    private static IEnumerable<uint?> StandardIds() =>
        from controlClass in Enumerable.Range(0x98, 16)
        from offset in Enumerable.Range(0x900, 256)
        select (uint?)(controlClass << 16 | offset);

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
