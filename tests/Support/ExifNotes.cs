using System.Text;

namespace Qmod.Tests;

/// <summary>Writes EXIF as a camera does.</summary>
internal static class ExifNotes
{
    public static byte[] AddToJpeg(byte[] jpeg, int orientation = 1, DateTime? taken = null, bool isBigEndian = true)
    {
        byte[] notes = [.. "Exif\0\0"u8, .. Tiff(orientation, taken, isBigEndian)];
        return [.. jpeg[..2], 0xFF, 0xE1, 0, (byte)(notes.Length + 2), .. notes, .. jpeg[2..]];
    }

    public static byte[] Tiff(int orientation, DateTime? taken, bool isBigEndian)
    {
        const int Short = 3, Long = 4, Ascii = 2, Details = 38, Text = 56;
        byte[] Number(int value, int bytes) =>
            [.. Enumerable.Range(0, bytes).Select(i => (byte)(value >> 8 * (isBigEndian ? bytes - 1 - i : i)))];
        byte[] Entry(int tag, int type, int count, byte[] value) =>
            [.. Number(tag, 2), .. Number(type, 2), .. Number(count, 4), .. value];
        return
        [
            .. isBigEndian ? "MM"u8 : "II"u8, .. Number(42, 2), .. Number(8, 4),
            .. Number(2, 2), .. Entry(0x0112, Short, 1, [.. Number(orientation, 2), 0, 0]),
            .. Entry(0x8769, Long, 1, Number(Details, 4)), .. Number(0, 4),
            .. Number(1, 2), .. Entry(0x9003, Ascii, 20, Number(Text, 4)), .. Number(0, 4),
            .. Encoding.ASCII.GetBytes(taken is null ? "0000:00:00 00:00:00\0" : $"{taken:yyyy:MM:dd HH:mm:ss}\0"),
        ];
    }
}
