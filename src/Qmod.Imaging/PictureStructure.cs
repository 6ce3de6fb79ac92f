using System.Buffers.Binary;
using System.IO.Hashing;

namespace Qmod.Imaging;

/// <summary>Finds the damage that stb lets through: it checks no PNG checksum, and reads zeros past the end of a file.</summary>
internal static class PictureStructure
{
    public static bool IsWhole(ReadOnlySpan<byte> file) =>
        file.StartsWith(Png.Signature) ? AreChunksWhole(file[Png.Signature.Length..]) : IsBitmapWhole(file);

    private static bool AreChunksWhole(ReadOnlySpan<byte> chunks)
    {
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

            if (checkedPart.StartsWith("IEND"u8))
                return true;
            chunks = chunks[(8 + checkedPart.Length)..];
        }

        return false;
    }

    private static bool IsBitmapWhole(ReadOnlySpan<byte> file) =>
        file.Length > 26 && BinaryPrimitives.ReadUInt32LittleEndian(file[2..]) <= file.Length;
}
