using System.Text;
using System.Text.Unicode;

namespace Qmod.Configuration;

/// <summary>Reads a configuration file as editors really save it.</summary>
public static class ConfigurationText
{
    public const int MaximumBytes = 256 * 1024;
    private const char DosEndOfFile = '\u001A', NoBreakSpace = '\u00A0';

    /// <param name="guessedCodePage">The file is not Unicode, so its letters outside ASCII are a guess.</param>
    public static string Read(string path, out bool guessedCodePage) => Decode(ReadBytes(path), out guessedCodePage);

    public static byte[] ReadBytes(string path)
    {
        try
        {
            if (Directory.Exists(path))
                throw new ConfigurationException(path, 0, "This is a folder. Name the configuration file in it.");
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] bytes = new byte[file.CanSeek && file.Length is > 0 and <= MaximumBytes ? file.Length : MaximumBytes + 1];
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (length > MaximumBytes)
                throw new ConfigurationException(path, 0, $"The limit is {MaximumBytes / 1024} KB. Is this the right file?");
            return bytes[..length];
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new ConfigurationException(path, 0, "No such configuration file. Check the path.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new ConfigurationException(path, 0, "Permission denied. Use sudo, or join the group that owns the file.");
        }
        catch (IOException exception)
        {
            throw new ConfigurationException(path, 0, $"Cannot be read: {exception.Message}");
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes, out bool guessedCodePage)
    {
        Encoding? unicode = UnicodeOf(bytes);
        guessedCodePage = unicode is null;
        string text = unicode?.GetString(bytes) ?? DecodeWindows1252(bytes.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes);
        text = text.TrimStart('\uFEFF').TrimEnd(DosEndOfFile).Replace("\r\n", "\n").Replace('\r', '\n');
        return text.Contains(NoBreakSpace) ? string.Join('\n', text.Split('\n').Select(WithPlainSpaces)) : text;
    }

    /// <summary>In the encoding and the line endings of another file. One that was not Unicode becomes UTF-8.</summary>
    public static byte[] EncodeLike(ReadOnlySpan<byte> model, string text)
    {
        Encoding encoding = UnicodeOf(model) ?? Encoding.UTF8;
        string before = encoding.GetString(model), mark = before.StartsWith('\uFEFF') ? "\uFEFF" : "";
        return encoding.GetBytes(mark + (before.Contains("\r\n", StringComparison.Ordinal) ? text.Replace("\n", "\r\n") : text));
    }

    // Without a byte-order mark, UTF-16 shows by the zero half of its first character, which TOML makes ASCII.
    private static Encoding? UnicodeOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };

    // Text pasted from a web page has no-break spaces. Those between quotes are left, as they may be part of a password.
    private static string WithPlainSpaces(string line)
    {
        int first = line.AsSpan().IndexOfAny('"', '\''), last = line.AsSpan().LastIndexOfAny('"', '\'');
        return string.Concat(line.Select((letter, i) => letter == NoBreakSpace && (i < first || i > last) ? ' ' : letter));
    }

    // Latin-1 but for one row. The framework's code pages would add most of a megabyte to the binary.
    private static string DecodeWindows1252(ReadOnlySpan<byte> bytes)
    {
        const string Row = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
        return string.Concat(
            Encoding.Latin1.GetString(bytes).Select(letter => letter is >= '\x80' and < '\xA0' ? Row[letter - 0x80] : letter));
    }
}
