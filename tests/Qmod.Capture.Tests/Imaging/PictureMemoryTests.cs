using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Qmod.Imaging;
using Qmod.Tests;

namespace Qmod.Capture.Tests;

/// <summary>A picture's memory is bounded by its stated size.</summary>
public sealed class PictureMemoryTests : IDisposable
{
    private const int Side = 64, PixelBytes = Side * (Side + 1);

    private readonly ScratchDirectory scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFewBytesTooManyAreForgiven() => Assert.Equal(Side, ImageFile.ReadGrey(Write(PixelBytes + 100, 0)).Width);

    [Theory]
    [InlineData(30 << 20, 0, "damaged")]
    [InlineData(PixelBytes, 30 << 20, "far larger")]
    public void DataFarBeyondTheStatedSizeIsRefusedUnread(int inflatedBytes, int commentBytes, string message)
    {
        string path = Write(inflatedBytes, commentBytes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(message, Assert.Throws<ImageException>(() => ImageFile.Read(path)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    private string Write(int inflatedBytes, int commentBytes)
    {
        using MemoryStream packed = new();
        using (ZLibStream packer = new(packed, CompressionLevel.Optimal))
            packer.Write(new byte[inflatedBytes]);
        File.WriteAllBytes(scratch["picture.png"],
        [
            0x89, .. "PNG\r\n\x1a\n"u8, .. Chunk("IHDR", [0, 0, 0, Side, 0, 0, 0, Side, 8, 0, 0, 0, 0]),
            .. Chunk("tEXt", new byte[commentBytes]), .. Chunk("IDAT", packed.ToArray()), .. Chunk("IEND", []),
        ]);
        return scratch["picture.png"];
    }

    private static byte[] Chunk(string type, byte[] data)
    {
        byte[] chunk = [0, 0, 0, 0, .. Encoding.ASCII.GetBytes(type), .. data, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(chunk, data.Length);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^4), Crc32.HashToUInt32(chunk.AsSpan(4..^4)));
        return chunk;
    }
}
