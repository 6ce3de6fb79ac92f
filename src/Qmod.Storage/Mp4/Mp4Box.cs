using System.Buffers.Binary;
using System.Text;

namespace Qmod.Storage;

/// <summary>One box of an MP4 file (ISO/IEC 14496-12), in memory.</summary>
/// <remarks>Asking for what it lacks throws <see cref="InvalidDataException"/>.</remarks>
internal readonly record struct Mp4Box(Memory<byte> Bytes)
{
    public const int HeaderSize = 8;

    private const int Largest = 64 << 20;

    public string Type => TypeOf(Bytes.Span);

    public IEnumerable<Mp4Box> Children
    {
        get
        {
            for (Memory<byte> rest = Bytes[HeaderSize..]; rest.Length >= HeaderSize;)
            {
                int size = SizeOf(rest.Span) is { } stated && stated <= rest.Length ? stated : throw Unexpected();
                yield return new Mp4Box(rest[..size]);
                rest = rest[size..];
            }
        }
    }

    /// <summary>The version and the flags, in a box that has them.</summary>
    public (int Version, uint Flags) Form => ((int)(this[0] >> 24), this[0] & 0xFFFFFF);

    /// <summary>Its contents, as 32-bit words.</summary>
    public uint this[int index]
    {
        get => BinaryPrimitives.ReadUInt32BigEndian(Word(index));
        set => BinaryPrimitives.WriteUInt32BigEndian(Word(index), value);
    }

    public static string TypeOf(ReadOnlySpan<byte> header) => Encoding.Latin1.GetString(header[4..HeaderSize]);

    /// <returns>Null if it is not credible.</returns>
    public static int? SizeOf(ReadOnlySpan<byte> header) =>
        BinaryPrimitives.ReadInt32BigEndian(header) is >= HeaderSize and <= Largest and int size ? size : null;

    public static Mp4Box Of(string type, IEnumerable<uint> words)
    {
        uint[] body = [.. words];
        Mp4Box box = Empty(type, sizeof(uint) * body.Length);
        for (int index = 0; index < body.Length; index++)
            box[index] = body[index];
        return box;
    }

    public static Mp4Box Of(string type, IEnumerable<Mp4Box> children)
    {
        Mp4Box[] body = [.. children];
        Mp4Box box = Empty(type, body.Sum(child => child.Bytes.Length));
        Memory<byte> rest = box.Bytes[HeaderSize..];
        foreach (Mp4Box child in body)
        {
            child.Bytes.CopyTo(rest);
            rest = rest[child.Bytes.Length..];
        }

        return box;
    }

    public static InvalidDataException Unexpected() => new("ffmpeg wrote something other than fragmented MP4.");

    public IEnumerable<Mp4Box> All(string type) => Children.Where(child => child.Type == type);

    public Mp4Box Child(string type) => All(type).ToArray() is [var first, ..] ? first : throw Unexpected();

    /// <summary>A copy, with one word changed.</summary>
    public Mp4Box With(int index, uint word) => new(Bytes.ToArray()) { [index] = word };

    private static Mp4Box Empty(string type, int bodySize)
    {
        byte[] bytes = new byte[HeaderSize + bodySize];
        BinaryPrimitives.WriteInt32BigEndian(bytes, bytes.Length);
        Encoding.Latin1.GetBytes(type, bytes.AsSpan(4));
        return new Mp4Box(bytes);
    }

    private Span<byte> Word(int index) => HeaderSize + sizeof(uint) * (index + 1L) <= Bytes.Length
        ? Bytes.Span.Slice(HeaderSize + sizeof(uint) * index, sizeof(uint))
        : throw Unexpected();
}
