using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Makes a frame of a driver's buffer, for both backends. Uncompressed frames are not copied.</summary>
public sealed class BufferDecoder
{
    private readonly CameraMode mode;
    private readonly JpegDecoder? jpeg;
    private readonly int stride;
    private readonly bool isFullRange;
    private (int Width, int Height)? jpegSize;

    /// <param name="stride">The driver's bytes per row of the first plane. Some drivers give zero for "unpadded".</param>
    public BufferDecoder(CameraMode mode, int stride, bool isFullRange, CameraSettings settings)
    {
        (this.mode, this.isFullRange) = (mode, isFullRange);
        if (mode.Format == CameraFormat.Mjpeg)
        {
            // Some cameras send another size than they agreed to, but a damaged header must not claim the memory of any size.
            int minimumWidth = settings.Width ?? settings.Height * mode.Width / mode.Height ?? settings.DefaultWidth;
            jpeg = new JpegDecoder(minimumWidth, Math.Min(FrameLimits.MaximumPixels, 4 * mode.Width * mode.Height));
        }
        else
        {
            this.stride = Math.Max(stride, mode.Format.ToPixelFormat().RowBytes(0, mode.Width));
        }
    }

    /// <returns>False if the frame is short, damaged, or of another size than the first.</returns>
    public bool TryDecode(ReadOnlySpan<byte> buffer, out FrameView frame)
    {
        if (jpeg is not null)
        {
            return jpeg.TryDecode(buffer, out frame) && FrameLimits.Objection(frame.Width, frame.Height) is null
                && (jpegSize ??= (frame.Width, frame.Height)) == (frame.Width, frame.Height);
        }

        PixelFormat format = mode.Format.ToPixelFormat();
        bool isWhole = (long)stride * mode.Height <= buffer.Length && format.ContiguousSize(stride, mode.Height) <= buffer.Length;
        frame = isWhole
            ? FrameView.Contiguous(format, mode.Width, mode.Height, buffer, stride) with { IsFullRange = isFullRange }
            : default;
        return isWhole;
    }
}
