using System.Globalization;
using System.Text;
using Qmod.Imaging;

namespace Qmod.Capture;

/// <summary>What a camera has noted in a JPEG or PNG file.</summary>
/// <param name="Orientation">What sets the stored picture upright.</param>
/// <param name="Taken">By the camera's own clock, to the second.</param>
/// <param name="Width">Zero if it is not stated.</param>
internal readonly record struct Exif(Orientation Orientation, DateTime? Taken, uint Width)
{
    private const int OrientationTag = 0x0112, DetailsTag = 0x8769, TakenTag = 0x9003, WidthTag = 0xA002;

    /// <summary>Notes that are missing or damaged say nothing. Whether the picture is sound is for its decoder to say.</summary>
    public static Exif Read(string path)
    {
        Exif exif = default;
        try
        {
            using FileStream file = PictureReader.OpenFile(path);
            if (FindTiff(new Fields(file, 0, isBigEndian: true)) is not { } start)
                return exif;
            Fields tiff = new(file, start, new Fields(file, start, isBigEndian: true).Text(0, 2) == "MM");
            long first = tiff.Number(4, 4);
            if (tiff.Find(first, OrientationTag) is { } orientation)
                exif = exif with { Orientation = Upright(orientation) };
            if (tiff.Find(first, DetailsTag) is not { } details)
                return exif;
            if (tiff.Find(details, TakenTag) is { } taken)
                exif = exif with { Taken = ParseTime(tiff.Text(taken, 19)) };
            return exif with { Width = tiff.Find(details, WidthTag) ?? 0 };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return exif;
        }
    }

    /// <summary>The notes are laid out as a small TIFF file, which comes before the pixels.</summary>
    private static long? FindTiff(Fields file)
    {
        const uint JpegStart = 0xFFD8, App0 = 0xFFE0, App1 = 0xFFE1;
        if (file.Number(0, 2) == JpegStart)
        {
            for (long at = 2; file.Number(at, 2) is >= App0 and uint marker; at += 2 + file.Number(at + 2, 2))
            {
                if (marker == App1 && file.Text(at + 4, 4) == "Exif")
                    return at + 10;
            }
        }
        else if (file.Text(1, 3) == "PNG")
        {
            for (long at = 8; file.Text(at + 4, 4) is not "IDAT" and string chunk; at += 12L + file.Number(at, 4))
            {
                if (chunk == "eXIf")
                    return at + 8;
            }
        }

        return null;
    }

    private static Orientation Upright(uint tag) => tag switch
    {
        2 => new(0, Flip.Horizontal),
        3 => new(2, Flip.None),
        4 => new(0, Flip.Vertical),
        5 => new(1, Flip.Horizontal),
        6 => new(1, Flip.None),
        7 => new(3, Flip.Horizontal),
        8 => new(3, Flip.None),
        _ => default,
    };

    private static DateTime? ParseTime(string text) =>
        DateTime.TryParseExact(text, "yyyy:MM:dd HH:mm:ss", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time)
            ? time
            : null;

    /// <summary>Reads at offsets from <paramref name="origin"/>, and throws at the end of the file.</summary>
    private sealed class Fields(Stream file, long origin, bool isBigEndian)
    {
        public string Text(long offset, int length) => Encoding.Latin1.GetString(Bytes(offset, stackalloc byte[length]));

        public uint Number(long offset, int length)
        {
            Span<byte> bytes = Bytes(offset, stackalloc byte[length]);
            uint number = 0;
            for (int i = 0; i < length; i++)
                number = number << 8 | bytes[isBigEndian ? i : length - 1 - i];
            return number;
        }

        /// <summary>A tag's value in a TIFF directory, or the offset of a value that is too long to stand there.</summary>
        public uint? Find(long directory, int tag)
        {
            const int EntryBytes = 12, ShortType = 3;
            for (long left = Number(directory, 2), entry = directory + 2; left > 0; left--, entry += EntryBytes)
            {
                if (Number(entry, 2) == tag)
                    return Number(entry + 8, Number(entry + 2, 2) == ShortType ? 2 : 4);
            }

            return null;
        }

        private Span<byte> Bytes(long offset, Span<byte> destination)
        {
            file.Position = origin + offset;
            file.ReadExactly(destination);
            return destination;
        }
    }
}
