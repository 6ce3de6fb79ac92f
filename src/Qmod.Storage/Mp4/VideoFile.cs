using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Storage;

/// <summary>A video grows as fragmented MP4, which plays wherever it is cut off, and ends as plain MP4, for seeking.</summary>
/// <remarks>
/// No picture is written twice. The index is appended, and then one small write turns a placeholder near the start into the
/// header of an <c>mdat</c> box, which hides the first header and the fragments' own. The file plays before and after each step.
/// </remarks>
internal static class VideoFile
{
    /// <summary>A <c>free</c> box, as large as a header with a 64-bit size.</summary>
    public static ReadOnlySpan<byte> Placeholder => "\0\0\0\u0010free\0\0\0\0\0\0\0\0"u8;

    private static ReadOnlySpan<byte> LargeData => "\0\0\0\u0001mdat"u8;

    /// <summary>Drops any torn fragment at the end. A file that is finished, absent or not understood is left alone.</summary>
    /// <param name="makeRoom">Given the size of the index, before anything is written.</param>
    public static void Finish(string path, Action<long> makeRoom)
    {
        if (new FileInfo(path) is not { Exists: true, LinkTarget: null })
            return;
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (ReadBox(file, 0, "ftyp") is not { Bytes.Length: var start } ftyp || ReadBox(file, start, "free") is null
            || ReadIndex(file, ftyp) is not var (movie, end))
        {
            return;
        }

        makeRoom(movie.Bytes.Length);
        RandomAccess.SetLength(file, end);
        RandomAccess.Write(file, movie.Bytes.Span, end);
        RandomAccess.FlushToDisk(file);
        byte[] data = [.. LargeData, .. new byte[sizeof(long)]];
        BinaryPrimitives.WriteInt64BigEndian(data.AsSpan(LargeData.Length), end - start);
        RandomAccess.Write(file, data, start);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>Undoes <see cref="Finish"/> in a copy that nobody reads yet, so that fragments can be added.</summary>
    public static void Reopen(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        Span<byte> data = stackalloc byte[Placeholder.Length];
        if (ReadBox(file, 0, "ftyp") is not { Bytes.Length: var start } || RandomAccess.Read(file, data, start) < data.Length
            || !data.StartsWith(LargeData))
        {
            return;
        }

        RandomAccess.SetLength(file, start + BinaryPrimitives.ReadInt64BigEndian(data[LargeData.Length..]));
        RandomAccess.Write(file, Placeholder, start);
    }

    /// <returns>Null if it has no whole fragment.</returns>
    private static (Mp4Box Movie, long End)? ReadIndex(SafeFileHandle file, Mp4Box ftyp)
    {
        if (ReadBox(file, ftyp.Bytes.Length + Placeholder.Length, "moov") is not { } moov)
            return null;
        (Mp4Index? index, long end) = (null, 0);
        try
        {
            Mp4Header header = new(ftyp, moov);
            (index, end) = (new Mp4Index(header), header.Bytes.Length);
            while (ReadBox(file, end, "moof") is { } moof && SizeAt(file, end + moof.Bytes.Length, "mdat") is { } size)
            {
                index.Add([.. Mp4Run.ReadAll(header, moof)], end);
                end += moof.Bytes.Length + size;
            }
        }
        catch (InvalidDataException)
        {
            // A power cut can leave anything in the last blocks.
        }

        return index is { IsEmpty: false } ? (index.ToMovie(), end) : null;
    }

    /// <returns>Null unless a whole box of that type is there.</returns>
    private static int? SizeAt(SafeFileHandle file, long position, string type)
    {
        Span<byte> header = stackalloc byte[Mp4Box.HeaderSize];
        return RandomAccess.Read(file, header, position) == header.Length && Mp4Box.TypeOf(header) == type
            && Mp4Box.SizeOf(header) is { } size && position + size <= RandomAccess.GetLength(file) ? size : null;
    }

    private static Mp4Box? ReadBox(SafeFileHandle file, long position, string type)
    {
        if (SizeAt(file, position, type) is not { } size)
            return null;
        byte[] bytes = new byte[size];
        return RandomAccess.Read(file, bytes, position) == size ? new Mp4Box(bytes) : null;
    }
}
