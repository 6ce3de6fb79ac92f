using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>Turns rows of any pixel format into RGB by BT.601, for pictures that people look at.</summary>
internal static class RgbConversion
{
    public static void ConvertRow(in FrameView frame, int y, Span<byte> destination)
    {
        PixelFormat format = frame.Format;
        destination = destination[..(frame.Width * 3)];
        ReadOnlySpan<byte> first = frame.First.Row(y, format.RowBytes(0, frame.Width));
        int chromaRow = format is PixelFormat.Yuv420 or PixelFormat.Nv12 ? y / 2 : y;
        int chromaBytes = format.RowBytes(1, frame.Width);
        switch (format)
        {
            case PixelFormat.Rgb24:
                first.CopyTo(destination);
                break;
            case PixelFormat.Bgr24:
                for (int i = 0; i < first.Length; i += 3)
                    (destination[i], destination[i + 1], destination[i + 2]) = (first[i + 2], first[i + 1], first[i]);
                break;
            case PixelFormat.Grey:
                for (int x = 0; x < first.Length; x++)
                    destination[3 * x] = destination[3 * x + 1] = destination[3 * x + 2] = first[x];
                break;
            case PixelFormat.Yuyv:
                FromYuv(first, first[1..], first[3..], new Spacing(2, 4, 1), frame.IsFullRange, destination);
                break;
            case PixelFormat.Uyvy:
                FromYuv(first[1..], first, first[2..], new Spacing(2, 4, 1), frame.IsFullRange, destination);
                break;
            case PixelFormat.Nv12:
                ReadOnlySpan<byte> pairs = frame.Second.Row(chromaRow, chromaBytes);
                FromYuv(first, pairs, pairs[1..], new Spacing(1, 2, 1), frame.IsFullRange, destination);
                break;
            default:
                ReadOnlySpan<byte> blue = frame.Second.Row(chromaRow, chromaBytes), red = frame.Third.Row(chromaRow, chromaBytes);
                FromYuv(
                    first, blue, red, new Spacing(1, 1, format == PixelFormat.Yuv444 ? 0 : 1), frame.IsFullRange, destination);
                break;
        }
    }

    // One pixel a vector, with a lane for each of red, green and blue. Weights are in 1/65536.
    private static void FromYuv(
        ReadOnlySpan<byte> luma, ReadOnlySpan<byte> blue, ReadOnlySpan<byte> red,
        Spacing spacing, bool isFullRange, Span<byte> rgb)
    {
        (int black, int lumaWeight) = isFullRange ? (0, 65536) : (16, 76309);
        Vector128<int> blueWeights = isFullRange
            ? Vector128.Create(0, -22553, 116130, 0)
            : Vector128.Create(0, -25675, 132201, 0);
        Vector128<int> redWeights = isFullRange ? Vector128.Create(91881, -46802, 0, 0) : Vector128.Create(104597, -53279, 0, 0);
        for (int x = 0; x < rgb.Length / 3; x++)
        {
            int chroma = (x >> spacing.ChromaShift) * spacing.ChromaStep;
            Vector128<int> sum = Vector128.Create((luma[x * spacing.LumaStep] - black) * lumaWeight + 32768)
                + blueWeights * (blue[chroma] - 128) + redWeights * (red[chroma] - 128);
            Store(Vector128.Clamp(sum >> 16, Vector128<int>.Zero, Vector128.Create(255)), rgb.Slice(3 * x, 3));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector128<int> colour, Span<byte> pixel) =>
        (pixel[0], pixel[1], pixel[2]) = ((byte)colour[0], (byte)colour[1], (byte)colour[2]);

    private readonly record struct Spacing(int LumaStep, int ChromaStep, int ChromaShift);
}
