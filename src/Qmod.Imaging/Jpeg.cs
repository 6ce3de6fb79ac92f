using System.Runtime.InteropServices;
using Qmod.Vision;

namespace Qmod.Imaging;

public static unsafe class Jpeg
{
    public static void Write(Stream stream, in FrameView frame, int quality = 85)
    {
        if (frame.Format is PixelFormat.Grey or PixelFormat.Rgb24)
        {
            Encode(stream, frame, quality);
            return;
        }

        // Native memory goes back at once; an array of this size would stay until a full collection.
        int size = PixelFormat.Rgb24.PackedSize(frame.Width, frame.Height);
        void* memory = NativeMemory.Alloc((nuint)size);
        try
        {
            Span<byte> rgb = new(memory, size);
            for (int y = 0; y < frame.Height; y++)
                RgbConversion.ConvertRow(frame, y, rgb[(y * frame.Width * 3)..]);
            Encode(stream, FrameView.Packed(PixelFormat.Rgb24, frame.Width, frame.Height, rgb), quality);
        }
        finally
        {
            NativeMemory.Free(memory);
        }
    }

    private static void Encode(Stream stream, in FrameView frame, int quality)
    {
        int channels = frame.Format.RowBytes(0, 1), stride = frame.First.Stride;
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, frame.Width * channels, nameof(frame));
        ReadOnlySpan<byte> pixels = frame.First.Bytes[..checked((frame.Height - 1) * stride + frame.Width * channels)];
        int length = (int)JpegShim.Encode(pixels, frame.Width, frame.Height, stride, channels, quality, out byte* data);
        try
        {
            stream.Write(
                length > 0 ? new ReadOnlySpan<byte>(data, length) : throw new IOException("The JPEG could not be encoded."));
        }
        finally
        {
            NativeMemory.Free(data);
        }
    }
}
