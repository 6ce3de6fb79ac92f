namespace Qmod.Vision;

/// <summary>The sizes of each <see cref="PixelFormat"/>'s planes.</summary>
public static class PixelFormatLayout
{
    public static int PlaneCount(this PixelFormat format) => format switch
    {
        PixelFormat.Yuv420 or PixelFormat.Yuv422 or PixelFormat.Yuv444 => 3,
        PixelFormat.Nv12 => 2,
        _ => 1,
    };

    /// <summary>The bytes in one row of a plane, without padding.</summary>
    public static int RowBytes(this PixelFormat format, int plane, int width) => format switch
    {
        PixelFormat.Yuv420 or PixelFormat.Yuv422 when plane > 0 => (width + 1) / 2,
        PixelFormat.Nv12 when plane > 0 => (width + 1) / 2 * 2,
        PixelFormat.Yuyv or PixelFormat.Uyvy => (width + 1) / 2 * 4,
        PixelFormat.Rgb24 or PixelFormat.Bgr24 => width * 3,
        _ => width,
    };

    public static int Rows(this PixelFormat format, int plane, int height) =>
        plane > 0 && format is PixelFormat.Yuv420 or PixelFormat.Nv12 ? (height + 1) / 2 : height;

    /// <summary>The bytes behind <see cref="FrameView.Packed"/>.</summary>
    public static int PackedSize(this PixelFormat format, int width, int height) =>
        format.ContiguousSize(format.RowBytes(0, width), height);

    /// <summary>The bytes behind <see cref="FrameView.Contiguous"/>.</summary>
    public static int ContiguousSize(this PixelFormat format, int stride, int height) =>
        checked(stride * height + (format.PlaneCount() - 1) * format.RowBytes(1, stride) * format.Rows(1, height));
}
