using System.Text;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>A configuration file as text, and back. It is UTF-8 unless a byte-order mark says otherwise.</summary>
public static class ConfigurationText
{
    public const int MaximumBytes = 256 * 1024;

    /// <summary>Stands in the text for bytes that the encoding does not allow.</summary>
    public const char Undecodable = '\uFFFD';

    private const char NoBreakSpace = '\u00A0';

    public static string Read(string path) => Decode(ReadBytes(path));

    public static byte[] ReadBytes(string path)
    {
        if (!SpecialFiles.IsHandedOver(path) && SpecialFiles.KindOf(path) is { } kind)
            throw new ConfigurationException(path, 0, $"This is {kind}. Name an ordinary file.");
        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] bytes = new byte[file.CanSeek && file.Length is > 0 and <= MaximumBytes ? file.Length : MaximumBytes + 1];
            int length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            if (length > MaximumBytes)
                throw new ConfigurationException(path, 0, $"The limit is {MaximumBytes / 1024} KB. Is this the right file?");
            return bytes[..length];
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new ConfigurationException(path, 0, "No such file. Check the path.");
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

    /// <summary>Its lines end in a line feed alone.</summary>
    public static string Decode(byte[] bytes)
    {
        string text = Decode(bytes, out _).Replace("\r\n", "\n").Replace('\r', '\n');
        return text.Contains(NoBreakSpace) ? string.Join('\n', text.Split('\n').Select(WithPlainSpaces)) : text;
    }

    /// <summary>In the encoding and the line endings of the file that it was decoded from.</summary>
    /// <param name="text">It has the original's comments in their order, so that their stray bytes can be put back.</param>
    public static byte[] EncodeLike(byte[] original, string text)
    {
        if (Decode(original, out Encoding encoding).Contains("\r\n", StringComparison.Ordinal))
            text = text.Replace("\n", "\r\n");
        List<byte> bytes = [.. original.StartsWith(encoding.Preamble) ? encoding.Preamble : []];
        Queue<byte[]> strays = new(encoding is UTF8Encoding ? StrayBytes(original) : []);
        foreach ((int index, string part) in text.Split(Undecodable).Index())
        {
            if (index > 0)
                bytes.AddRange(strays.TryDequeue(out byte[]? stray) ? stray : encoding.GetBytes([Undecodable]));
            bytes.AddRange(encoding.GetBytes(part));
        }

        return [.. bytes];
    }

    private static string Decode(byte[] bytes, out Encoding encoding)
    {
        using StreamReader reader = new(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        encoding = reader.CurrentEncoding;
        return text;
    }

    /// <summary>What each <see cref="Undecodable"/> stands for.</summary>
    private static IEnumerable<byte[]> StrayBytes(byte[] utf8)
    {
        for (int start = 0, length; start < utf8.Length; start += length)
        {
            Rune.DecodeFromUtf8(utf8.AsSpan(start), out Rune letter, out length);
            if (letter == Rune.ReplacementChar)
                yield return utf8[start..(start + length)];
        }
    }

    // Text pasted from a web page has no-break spaces. Those between quotes are left, as they may be part of a password.
    private static string WithPlainSpaces(string line)
    {
        int first = line.AsSpan().IndexOfAny('"', '\''), last = line.AsSpan().LastIndexOfAny('"', '\'');
        return string.Concat(line.Select((letter, i) => letter == NoBreakSpace && (i < first || i > last) ? ' ' : letter));
    }
}
