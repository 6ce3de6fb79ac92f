using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>Writes PNG a row at a time through the runtime's zlib, so that it needs no second copy of the picture.</summary>
public static class Png
{
    private const int ChunkBytes = 32 * 1024;
    private const byte UpFilter = 2;

    internal static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Writes a mask, or any other grey picture that is read row by row.</summary>
    public static void WriteGrey(Stream stream, RowReader pixels, int width, int height) =>
        Encode(stream, new FrameView(PixelFormat.Grey, width, height, default), pixels);

    /// <summary>Writes a grey frame as grey, and any other as RGB.</summary>
    public static void Write(Stream stream, in FrameView frame) => Encode(stream, frame, reader: null);

    /// <param name="reader">Stands in for the frame's own pixels.</param>
    private static void Encode(Stream stream, in FrameView frame, RowReader? reader)
    {
        bool isGrey = frame.Format == PixelFormat.Grey;
        Span<byte> header = [0, 0, 0, 0, 0, 0, 0, 0, 8, (byte)(isGrey ? 0 : 2), 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, frame.Width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], frame.Height);
        stream.Write(Signature);
        WriteChunk(stream, "IHDR"u8, header);

        int rowBytes = frame.Width * (isGrey ? 1 : 3);
        byte[] row = new byte[rowBytes], above = new byte[rowBytes], filtered = new byte[1 + rowBytes];
        filtered[0] = UpFilter;
        using MemoryStream compressed = new();
        using (ZLibStream zlib = new(compressed, new ZLibCompressionOptions { CompressionLevel = 3 }, leaveOpen: true))
        {
            for (int y = 0; y < frame.Height; y++, (row, above) = (above, row))
            {
                if (reader is not null)
                    reader(y, row);
                else if (isGrey)
                    frame.First.Row(y, rowBytes).CopyTo(row);
                else
                    RgbConversion.ConvertRow(frame, y, row);
                Subtract(row, above, filtered.AsSpan(1));
                zlib.Write(filtered);
                if (compressed.Length >= ChunkBytes)
                    WriteData(stream, compressed);
            }
        }

        WriteData(stream, compressed);
        WriteChunk(stream, "IEND"u8, []);
    }

    private static void Subtract(ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, Span<byte> destination)
    {
        int i = 0;
        for (int step = Vector<byte>.Count; i <= row.Length - step; i += step)
            (new Vector<byte>(row[i..]) - new Vector<byte>(above[i..])).CopyTo(destination[i..]);
        for (; i < row.Length; i++)
            destination[i] = (byte)(row[i] - above[i]);
    }

    private static void WriteData(Stream stream, MemoryStream compressed)
    {
        WriteChunk(stream, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
        compressed.SetLength(0);
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        stream.Write(number);
        stream.Write(type);
        stream.Write(data);
        Crc32 checksum = new();
        checksum.Append(type);
        checksum.Append(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, checksum.GetCurrentHashAsUInt32());
        stream.Write(number);
    }
}
