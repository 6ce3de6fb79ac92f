using System.Buffers.Binary;

namespace Qmod.Service;

/// <summary>
/// A piece of fragmented MP4 that starts with a key frame. The stream's header and any run of its fragments make a file.
/// </summary>
internal sealed class Mp4Fragment
{
    /// <summary>The encoder is told to count time in these.</summary>
    public const int UnitsASecond = 1000;

    private const int BoxHeader = 8, LargestBox = 32 << 20;

    private readonly byte[] bytes;
    private readonly int timeOffset;

    /// <param name="bytes">A <c>moof</c> box and its <c>mdat</c>.</param>
    private Mp4Fragment(byte[] bytes)
    {
        // The time follows the version and flags of its box, and has 64 bits in version 1.
        int box = Inside(bytes, Inside(bytes, BoxHeader, "traf"u8), "tfdt"u8);
        this.bytes = bytes[box] == 1 ? bytes : throw Unexpected();
        timeOffset = box + 4;
    }

    /// <summary>From the start of the stream.</summary>
    public TimeSpan Time => TimeSpan.FromMilliseconds(BinaryPrimitives.ReadInt64BigEndian(bytes.AsSpan(timeOffset)));

    public int Length => bytes.Length;

    /// <summary>Reads to the stream's end. A fragment that is cut short is left out.</summary>
    /// <param name="take">Given the stream's header, and a fragment.</param>
    /// <exception cref="InvalidDataException">It is not fragmented MP4.</exception>
    public static void ReadAll(Stream stream, Action<byte[], Mp4Fragment> take)
    {
        byte[] header = [];
        while (ReadBox(stream) is { } box)
        {
            if (IsOfType(box, "ftyp"u8) || IsOfType(box, "moov"u8))
                header = [.. header, .. box];
            else if (IsOfType(box, "moof"u8) && ReadBox(stream) is { } data)
                take(header, new Mp4Fragment([.. box, .. data]));
        }
    }

    /// <summary>Its bytes for a file in which it is at that time.</summary>
    public byte[] At(TimeSpan time)
    {
        byte[] copy = [.. bytes];
        BinaryPrimitives.WriteInt64BigEndian(copy.AsSpan(timeOffset), (long)time.TotalMilliseconds);
        return copy;
    }

    private static byte[]? ReadBox(Stream stream)
    {
        Span<byte> start = stackalloc byte[BoxHeader];
        if (stream.ReadAtLeast(start, BoxHeader, throwOnEndOfStream: false) < BoxHeader)
            return null;
        int size = BinaryPrimitives.ReadInt32BigEndian(start);
        byte[] box = size is >= BoxHeader and <= LargestBox ? new byte[size] : throw Unexpected();
        start.CopyTo(box);
        return stream.ReadAtLeast(box.AsSpan(BoxHeader), size - BoxHeader, false) == size - BoxHeader ? box : null;
    }

    /// <summary>Where the contents of the first such box begin, among the boxes that start at <paramref name="at"/>.</summary>
    private static int Inside(byte[] bytes, int at, ReadOnlySpan<byte> type)
    {
        for (int size; at + 3 * BoxHeader <= bytes.Length; at += size)
        {
            if (IsOfType(bytes.AsSpan(at), type))
                return at + BoxHeader;
            if ((size = BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(at))) is < BoxHeader or > LargestBox)
                break;
        }

        throw Unexpected();
    }

    private static bool IsOfType(ReadOnlySpan<byte> box, ReadOnlySpan<byte> type) => box[4..BoxHeader].SequenceEqual(type);

    private static InvalidDataException Unexpected() => new("ffmpeg wrote something other than fragmented MP4.");
}
