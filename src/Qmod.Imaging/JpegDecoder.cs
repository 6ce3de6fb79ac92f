using System.Runtime.InteropServices;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>
/// Decodes JPEG to its own planes, through libjpeg-turbo. It allocates only when a picture is larger than the last.
/// </summary>
/// <param name="minimumWidth">Pictures are decoded at 1/2, 1/4 or 1/8 size if that leaves them this wide.</param>
public sealed unsafe class JpegDecoder(int minimumWidth = int.MaxValue, int maximumPixels = FrameLimits.MaximumPixels)
{
    private byte[] pixels = [];
    private JpegShim.Picture picture;
    private JpegShim.Result result;

    /// <summary>Why the last picture was refused, as the end of a sentence.</summary>
    public string Problem
    {
        get
        {
            JpegShim.Picture last = picture;
            return result == JpegShim.Result.TooLarge
                ? FrameLimits.Objection(last.Width, last.Height, minimumSide: 1)
                    ?? $"{last.Width}x{last.Height} is larger than expected"
                : $"is truncated or damaged ({Marshal.PtrToStringUTF8((nint)last.Problem)}); replace or remove it";
        }
    }

    /// <param name="frame">Valid until the next call.</param>
    /// <returns>False if any of the picture is missing or damaged, or if it is too large.</returns>
    public bool TryDecode(scoped ReadOnlySpan<byte> data, out FrameView frame)
    {
        while ((result = JpegShim.Decode(data, data.Length, minimumWidth, maximumPixels, out picture, pixels, pixels.Length))
            == JpegShim.Result.NeedsRoom)
        {
            pixels = new byte[picture.Offsets[3]];
        }

        PixelFormat format = picture.Layout switch
        {
            JpegShim.Layout.Grey => PixelFormat.Grey,
            JpegShim.Layout.Yuv420 => PixelFormat.Yuv420,
            JpegShim.Layout.Yuv422 => PixelFormat.Yuv422,
            JpegShim.Layout.Yuv444 => PixelFormat.Yuv444,
            _ => PixelFormat.Rgb24,
        };
        frame = result == JpegShim.Result.Done
            ? new FrameView(format, picture.Width, picture.Height, Plane(0), Plane(1), Plane(2)) { IsFullRange = true }
            : default;
        return result == JpegShim.Result.Done;
    }

    private PlaneView Plane(int index) =>
        new(pixels.AsSpan(picture.Offsets[index]..picture.Offsets[index + 1]), picture.Strides[index]);
}
