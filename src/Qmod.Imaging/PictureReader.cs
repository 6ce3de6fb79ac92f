using System.Runtime.InteropServices;
using Qmod.Vision;
using StbImageSharp;

namespace Qmod.Imaging;

/// <summary>
/// Reads PNG, JPEG and BMP files one after another, reusing its buffers. A file's bytes tell its kind, not its name.
/// </summary>
/// <param name="minimumWidth">A JPEG picture is read at 1/2, 1/4 or 1/8 size if that leaves it this wide.</param>
public sealed unsafe class PictureReader(int minimumWidth = int.MaxValue)
{
    public const int MaximumFileBytes = 256 << 20;

    /// <summary>Room in a file for what is not pixels: profiles, previews and the like.</summary>
    private const int MostExtraBytes = 16 << 20;

    private readonly JpegDecoder jpeg = new(minimumWidth);
    private readonly FrameBuffer decoded = new();
    private byte[] file = [], packed = [];

    /// <returns>The picture, valid until the next call. Transparent pixels are black.</returns>
    /// <exception cref="ImageException">The file is missing, damaged, too large or of another kind.</exception>
    public FrameView Read(string path)
    {
        int length = Load(path);
        if (file.AsSpan(0, length) is [0xFF, 0xD8, ..] data)
        {
            if (!jpeg.TryDecode(data, out FrameView frame))
                throw new ImageException($"{path}: {jpeg.Problem}.");
            CheckSize(path, frame.Width, frame.Height);
            return frame;
        }

        if (!file.AsSpan(0, length).StartsWith(Png.Signature) && !file.AsSpan(0, length).StartsWith("BM"u8))
            throw new ImageException($"{path}: is not a PNG, JPEG or BMP picture; replace or remove it.");

        try
        {
            Decode(path, length);
            return decoded.View;
        }
        catch (Exception error) when (error is (IOException and not ImageException) or ArgumentException or OutOfMemoryException)
        {
            // stb seeks and allocates by whatever numbers it finds.
            throw Damaged(path);
        }
    }

    /// <summary>Refuses what could keep its reader waiting for ever.</summary>
    public static FileStream OpenFile(string path) => LinkedFile.At(path) is { Length: 0 }
        ? throw new ImageException($"{path}: is empty, or is a pipe or a device; replace or remove it.")
        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    private static ImageException Damaged(string path) => new($"{path}: is truncated or damaged; replace or remove it.");

    private static void CheckSize(string path, long width, long height)
    {
        if (FrameLimits.Objection(width, height, minimumSide: 1) is { } objection)
            throw new ImageException($"{path}: {objection}.");
    }

    private static void CheckLengthAgainstSize(string path, FileStream stream)
    {
        long pixels = 0;
        try
        {
            if (ImageInfo.FromStream(stream) is { } info)
                pixels = Math.Abs((long)info.Width * info.Height);
        }
        catch (ArgumentException)
        {
            throw Damaged(path);
        }

        if ((stream.Length - MostExtraBytes) / PictureStructure.MostBytesAPixel > pixels)
            throw new ImageException($"{path}: is far larger than a picture of its size; save it again as PNG or JPEG.");
        stream.Position = 0;
    }

    private int Load(string path)
    {
        try
        {
            using FileStream stream = OpenFile(path);
            if (stream.Length > MaximumFileBytes)
                throw new ImageException($"{path}: is larger than {MaximumFileBytes >> 20} MB; scale it down.");
            if (stream.Length > MostExtraBytes)
                CheckLengthAgainstSize(path, stream);
            if (file.Length < stream.Length)
                file = new byte[stream.Length + stream.Length / 4];
            return stream.ReadAtLeast(file, (int)stream.Length, throwOnEndOfStream: false);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new ImageException($"{path}: no such file; check the path.", error);
        }
        catch (Exception error)
            when (error is (IOException and not ImageException) or UnauthorizedAccessException or NotSupportedException)
        {
            throw new ImageException($"{path}: cannot be read: {error.Message}", error);
        }
    }

    // stb's own wrapper would copy every picture into a new array, which the collector is slow to take back.
    private void Decode(string path, int length)
    {
        ImageInfo info = ImageInfo.FromStream(new MemoryStream(file, 0, length)) ?? throw Damaged(path);
        CheckSize(path, info.Width, Math.Abs((long)info.Height));
        if (!PictureStructure.IsWhole(file.AsSpan(0, length), info.Width, Math.Abs(info.Height), ref packed))
            throw Damaged(path);

        int width, height, channels;
        byte* pixels = StbImage.stbi__load_and_postprocess_8bit(
            new StbImage.stbi__context(new MemoryStream(file, 0, length)), &width, &height, &channels, 0);
        if (pixels == null)
            throw Damaged(path);
        try
        {
            Keep(new ReadOnlySpan<byte>(pixels, width * height * channels), width, height, channels);
        }
        finally
        {
            Marshal.FreeHGlobal((nint)pixels);
        }
    }

    private void Keep(ReadOnlySpan<byte> pixels, int width, int height, int channels)
    {
        int colours = channels < 3 ? 1 : 3;
        Span<byte> destination = decoded.Reset(
            colours == 1 ? PixelFormat.Grey : PixelFormat.Rgb24, width, height, isFullRange: true);
        if (channels == colours)
        {
            pixels.CopyTo(destination);
            return;
        }

        for (int from = 0, to = 0; from < pixels.Length; from += channels)
        {
            for (int colour = 0; colour < colours; colour++)
                destination[to++] = (byte)((pixels[from + colour] * pixels[from + colours] + 127) / 255);
        }
    }
}
