using System.Runtime.InteropServices;

namespace Qmod.Imaging;

/// <summary>Mirrors native/jpeg.h.</summary>
internal static unsafe partial class JpegShim
{
    private const string Library = "qmodshim";

    public enum Result
    {
        Done,
        NeedsRoom,
        Broken,
        TooLarge,
    }

    public enum Layout
    {
        Grey,
        Yuv420,
        Yuv422,
        Yuv444,
        Rgb,
    }

    [LibraryImport(Library, EntryPoint = "qmod_jpeg_decode")]
    public static partial Result Decode(
        ReadOnlySpan<byte> data, nint length, int minimumWidth, int maximumPixels,
        out Picture picture, Span<byte> pixels, nint room);

    [LibraryImport(Library, EntryPoint = "qmod_jpeg_encode")]
    public static partial nint Encode(
        delegate* unmanaged<void*, int, byte*> readRow, void* source, int width, int height, int channels, int quality,
        out byte* data);

    [StructLayout(LayoutKind.Sequential)]
    public struct Picture
    {
        public Layout Layout;
        public int Width, Height;
        public fixed int Strides[3];
        public fixed int Offsets[4];
        public fixed byte Problem[200];
    }
}
