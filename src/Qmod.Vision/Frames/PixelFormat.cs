namespace Qmod.Vision;

/// <summary>How a frame's 8-bit samples are laid out.</summary>
public enum PixelFormat
{
    Grey,

    /// <summary>Three planes; chroma at half the width and half the height, rounded up (YU12, I420).</summary>
    Yuv420,

    /// <summary>Three planes; chroma at half the width, rounded up.</summary>
    Yuv422,

    Yuv444,

    /// <summary>A luma plane, and a half-size plane of interleaved Cb and Cr.</summary>
    Nv12,

    Yuyv,
    Uyvy,
    Rgb24,
    Bgr24,
}
