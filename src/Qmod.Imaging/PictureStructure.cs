using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace Qmod.Imaging;

/// <summary>
/// Finds the damage that stb lets through. It checks no PNG checksum, reads zeros past the end of a file, and inflates
/// whatever it is given.
/// </summary>
internal static class PictureStructure
{
    /// <summary>Four channels of 16 bits.</summary>
    public const int MostBytesAPixel = 8;

    /// <param name="packed">Room for a PNG's data, kept from one picture to the next.</param>
    public static bool IsWhole(ReadOnlySpan<byte> file, long width, long height, ref byte[] packed) =>
        file.StartsWith(Png.Signature)
            ? IsPngWhole(file[Png.Signature.Length..], width, height, ref packed)
            : IsBitmapWhole(file);

    private static bool IsPngWhole(ReadOnlySpan<byte> chunks, long width, long height, ref byte[] packed)
    {
        const int ZlibHeader = 2, Slack = 64 * 1024;
        packed = packed.Length < chunks.Length ? new byte[chunks.Length + chunks.Length / 4] : packed;
        using MemoryStream data = new(packed);
        int header = ZlibHeader;

        // A chunk is a length, a type, the data, and a checksum of the type and data.
        while (chunks.Length >= 12 && BinaryPrimitives.ReadUInt32BigEndian(chunks) <= chunks.Length - 12)
        {
            ReadOnlySpan<byte> checkedPart = chunks.Slice(4, 4 + BinaryPrimitives.ReadInt32BigEndian(chunks));
            bool isEssential = char.IsAsciiLetterUpper((char)checkedPart[0]);
            if (isEssential
                && Crc32.HashToUInt32(checkedPart) != BinaryPrimitives.ReadUInt32BigEndian(chunks[(4 + checkedPart.Length)..]))
            {
                return false;
            }

            if (checkedPart.StartsWith("IDAT"u8))
                data.Write(checkedPart[4..]);

            // Apple's variant has no zlib header.
            header = checkedPart.StartsWith("CgBI"u8) ? 0 : header;
            if (checkedPart.StartsWith("IEND"u8))
            {
                data.SetLength(data.Position);
                data.Position = header;

                // Each row starts with a filter byte, and interlacing makes nearly twice the rows.
                return InflatesWithin(data, (width * MostBytesAPixel + 2) * height + Slack);
            }

            chunks = chunks[(8 + checkedPart.Length)..];
        }

        return false;
    }

    private static bool InflatesWithin(Stream packed, long bytes)
    {
        using DeflateStream inflated = new(packed, CompressionMode.Decompress);
        Span<byte> piece = stackalloc byte[16 * 1024];
        try
        {
            while (bytes >= 0 && inflated.Read(piece) is > 0 and int length)
                bytes -= length;
            return bytes >= 0;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static bool IsBitmapWhole(ReadOnlySpan<byte> file) =>
        file.Length > 26 && BinaryPrimitives.ReadUInt32LittleEndian(file[2..]) <= file.Length;
}
