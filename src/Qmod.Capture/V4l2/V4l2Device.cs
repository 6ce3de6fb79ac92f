using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Capture;

/// <summary>
/// An open /dev/video node: what it is and what it can send. Asking does not disturb a program that streams from it.
/// </summary>
public sealed unsafe class V4l2Device : IDisposable
{
    // A bound for drivers whose lists never end.
    private const int MostEntries = 256;

    private readonly SafeFileHandle handle;
    private readonly V4l2Shim.Identity identity;
    private readonly string name;

    /// <param name="path">A node or a link to one. The kernel follows the link anew at every opening.</param>
    /// <exception cref="CaptureException">The node is absent, forbidden, or no V4L2 device.</exception>
    public V4l2Device(string path)
    {
        name = path;
        Descriptor = Check(V4l2Shim.Open(path, out V4l2Shim.Identity found), "cannot be opened");
        (handle, identity) = (new SafeFileHandle(Descriptor, ownsHandle: true), found);
        (Driver, Card) = (Text(found.Driver, 16), Text(found.Card, 32));
        for (int index = 0; index < MostEntries && V4l2Shim.ListFormat(Descriptor, index, out uint fourcc) == 0; index++)
            Fourccs.Add(fourcc);
    }

    public int Descriptor { get; }

    public string Driver { get; }

    public string Card { get; }

    public List<uint> Fourccs { get; } = [];

    public NodeKind Kind => Classify(identity, Driver, Fourccs.Any(fourcc => CameraFormats.FromFourcc(fourcc) is not null));

    internal static NodeKind Classify(V4l2Shim.Identity identity, string driver, bool hasReadableFormat) => driver switch
    {
        "unicam" or "rp1-cfe" => NodeKind.PiCsi,
        "tegra-video" when !hasReadableFormat => NodeKind.JetsonCsi,
        // The Pi's image processor looks like a camera, but only hands back what it is fed.
        "bcm2835-isp" or "pispbe" => NodeKind.Other,
        _ when identity.StreamsVideo == 0 || identity.IsConverter != 0 || identity.IsPipelineEnd != 0 => NodeKind.Other,
        _ => hasReadableFormat ? NodeKind.Camera : NodeKind.UnreadableCamera,
    };

    public static string Explain(string name, int error, string failure) => $"{name}: " + error switch
    {
        Libc.NoEntry => "no such camera; plug it in, or see qmod doctor for the cameras that are present.",
        Libc.NoDevice or Libc.NoAddress => "the camera is gone; check its cable and the power supply.",
        Libc.AccessDenied or Libc.NotPermitted =>
            "permission denied; add this user to the video group: sudo usermod -aG video USER",
        Libc.Busy => $"the camera is busy; stop the program that is using it, which this shows: sudo fuser -v {name}",
        Libc.NoSpace =>
            "the USB bus has no bandwidth left; set camera.format = \"mjpeg\" or a lower camera.fps, or use another port.",
        Libc.NotThatKindOfDevice => "is not a V4L2 camera; see qmod doctor for the cameras that are present.",
        _ => $"{failure}: {Marshal.GetPInvokeErrorMessage(error)}; check the camera's cable and the power supply.",
    };

    /// <summary>Sizes from a range: its largest, and the nearest to what is wanted, in the largest one's shape.</summary>
    internal static IEnumerable<(int Width, int Height)> SizesIn(V4l2Shim.Sizes range, CameraSettings settings)
    {
        static int Snap(double wanted, int least, int most, int step) =>
            (int)Math.Min(most, least + Math.Ceiling(Math.Max(0, wanted - least) / Math.Max(step, 2)) * Math.Max(step, 2));

        // A square range is a limit of the hardware, not a sensor's shape.
        double aspect = range.MostWidth > range.MostHeight && range.MostHeight > 0
            ? (double)range.MostWidth / range.MostHeight
            : 4 / 3.0;
        double width = settings.Width ?? settings.Height * aspect ?? settings.DefaultWidth;
        double height = settings.Height ?? Math.Round(width / aspect);
        yield return (
            Snap(width, range.LeastWidth, range.MostWidth, range.WidthStep),
            Snap(height, range.LeastHeight, range.MostHeight, range.HeightStep));
        if (range.LeastWidth != range.MostWidth)
            yield return (range.MostWidth, range.MostHeight);
    }

    /// <exception cref="CaptureException">The node gives no picture that qmod can read.</exception>
    public void RequireCamera()
    {
        if (Kind != NodeKind.Camera)
            throw new CaptureException($"{name}: {CameraSurvey.Objection(Kind, Fourccs.Select(CameraFormats.FourccText))}.");
    }

    /// <summary>The modes that qmod can read. Ranges of sizes and rates are narrowed to what the settings want.</summary>
    public List<CameraMode> ListModes(CameraSettings settings)
    {
        List<CameraMode> modes = [];
        foreach (uint fourcc in Fourccs)
        {
            if (CameraFormats.FromFourcc(fourcc) is not { } format)
                continue;
            foreach ((int width, int height) in ListSizes(fourcc, settings))
            {
                modes.AddRange(
                    ListRates(fourcc, width, height, settings).Select(rate => new CameraMode(format, width, height, rate)));
            }
        }

        return modes;
    }

    /// <returns><paramref name="result"/>, unless it is an error.</returns>
    public int Check(int result, string failure) => result >= 0
        ? result
        : throw new CaptureException(Explain(name, -result, failure)) { LacksBandwidth = result == -Libc.NoSpace };

    public void Dispose() => handle.Dispose();

    // The name comes from the camera's firmware, and ends up in terminals.
    public static string Text(byte* field, int length) =>
        string.Concat(Encoding.UTF8.GetString(field, length).Split('\0')[0].Where(letter => !char.IsControl(letter))).Trim();

    private List<(int Width, int Height)> ListSizes(uint fourcc, CameraSettings settings)
    {
        List<(int, int)> sizes = [];
        for (int index = 0;
            index < MostEntries && V4l2Shim.ListSizes(Descriptor, fourcc, index, out V4l2Shim.Sizes range) == 0;
            index++)
        {
            sizes.AddRange(SizesIn(range, settings));
        }

        // A driver without a list corrects whatever it is asked for.
        return sizes.Count > 0 ? sizes : [SizesIn(new V4l2Shim.Sizes(16, 8192, 2, 16, 8192, 2), settings).First()];
    }

    private IEnumerable<double> ListRates(uint fourcc, int width, int height, CameraSettings settings)
    {
        List<double> rates = [];
        for (int index = 0;
            index < MostEntries && V4l2Shim.ListRates(Descriptor, fourcc, width, height, index, out V4l2Shim.Rates range) == 0;
            index++)
        {
            rates.Add(Math.Min(Math.Max(settings.WantedRate, range.Least), range.Most));
        }

        return rates.Distinct().DefaultIfEmpty(0);
    }
}
