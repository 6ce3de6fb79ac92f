using System.Buffers.Binary;
using System.Text;
using Qmod.Vision;

namespace Qmod.Capture;

internal static class CameraFormats
{
    /// <summary>The format with a V4L2 code, or null if qmod cannot read it.</summary>
    public static CameraFormat? FromFourcc(uint fourcc) => FourccText(fourcc) switch
    {
        "YU12" => CameraFormat.Yu12,
        "NV12" => CameraFormat.Nv12,
        "YUYV" => CameraFormat.Yuyv,
        "UYVY" => CameraFormat.Uyvy,
        "GREY" => CameraFormat.Grey,
        "RGB3" => CameraFormat.Rgb24,
        "BGR3" => CameraFormat.Bgr24,
        "MJPG" or "JPEG" => CameraFormat.Mjpeg,
        _ => null,
    };

    public static string FourccText(uint fourcc)
    {
        Span<byte> letters = stackalloc byte[4];
        BinaryPrimitives.WriteUInt32LittleEndian(letters, fourcc);
        return Encoding.ASCII.GetString(letters).TrimEnd(' ', '\0');
    }

    public static string Label(this CameraFormat format) => format.ToString().ToUpperInvariant();

    public static PixelFormat ToPixelFormat(this CameraFormat format) => format switch
    {
        CameraFormat.Yu12 => PixelFormat.Yuv420,
        CameraFormat.Nv12 => PixelFormat.Nv12,
        CameraFormat.Yuyv => PixelFormat.Yuyv,
        CameraFormat.Uyvy => PixelFormat.Uyvy,
        CameraFormat.Grey => PixelFormat.Grey,
        CameraFormat.Rgb24 => PixelFormat.Rgb24,
        CameraFormat.Bgr24 => PixelFormat.Bgr24,
        _ => throw new ArgumentOutOfRangeException(nameof(format), format, "It has no fixed layout."),
    };

    /// <summary>A rough cost of bringing one pixel to the working image. Only its order matters much.</summary>
    public static double CostPerPixel(this CameraFormat format) => format switch
    {
        CameraFormat.Grey => 1,
        CameraFormat.Yu12 => 1.5,
        CameraFormat.Nv12 => 1.6,
        CameraFormat.Yuyv or CameraFormat.Uyvy => 2,
        CameraFormat.Rgb24 or CameraFormat.Bgr24 => 4,
        _ => 12,
    };
}
