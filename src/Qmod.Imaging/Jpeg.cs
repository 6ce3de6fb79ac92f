using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>Encodes a row at a time, so that it needs no second copy of the picture.</summary>
public static unsafe class Jpeg
{
    private const int UsualQuality = 85;

    public static void Write(Stream stream, in FrameView frame, int quality = UsualQuality) =>
        Encode(stream, new Rows(frame, painter: null), quality);

    /// <summary>Writes the frame with a mask on it, as <see cref="RgbImage"/> draws one.</summary>
    public static void WriteWithMask(Stream stream, in FrameView frame, RowReader mask, Rgb colour) =>
        Encode(stream, new Rows(frame, new MaskPainter(mask, frame.Width, frame.Height, colour)), UsualQuality);

    private static void Encode(Stream stream, Rows rows, int quality)
    {
        fixed (byte* row = new byte[rows.Frame.Width * rows.Channels])
        {
            // A frame that is too short throws here, and not inside the C library.
            rows.Row = row;
            rows.Read(0);
            rows.Read(rows.Frame.Height - 1);
            int length = (int)JpegShim.Encode(&ReadRow, Unsafe.AsPointer(ref rows), rows.Frame.Width, rows.Frame.Height,
                rows.Channels, quality, out byte* data);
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

    [UnmanagedCallersOnly]
    private static byte* ReadRow(void* rows, int y) => Unsafe.AsRef<Rows>(rows).Read(y);

    private ref struct Rows(FrameView frame, MaskPainter? painter)
    {
        public FrameView Frame { get; } = frame;

        public byte* Row { get; set; }

        public readonly int Channels => Frame.Format == PixelFormat.Grey && painter is null ? 1 : 3;

        public readonly byte* Read(int y)
        {
            Span<byte> pixels = new(Row, Frame.Width * Channels);
            if (Channels == 1)
                Frame.First.Row(y, Frame.Width).CopyTo(pixels);
            else
                RgbConversion.ConvertRow(Frame, y, pixels);
            painter?.Paint(y, pixels);
            return Row;
        }
    }
}
