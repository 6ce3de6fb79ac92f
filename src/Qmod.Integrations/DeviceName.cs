using System.Globalization;
using System.Text;

namespace Qmod.Integrations;

/// <summary>Names by which other systems know this device and its zones.</summary>
public static class DeviceName
{
    private const int LongestStem = 48, LongestSharedStem = 32;

    // The serial number comes first because it outlives the card.
    private static readonly string[] IdentityFiles = ["/sys/firmware/devicetree/base/serial-number", "/etc/machine-id"];

    private static readonly string BoardTag =
        Tag(IdentityFiles.Select(ReadOrEmpty).FirstOrDefault(text => text.Length > 0) ?? "");

    /// <summary>The host name and a tag of the board's own, since every new Pi is called raspberrypi.</summary>
    public static string Default { get; } = $"{Stem(Environment.MachineName)}-{BoardTag}";

    /// <summary>The same for a further camera, whose name must fit in too.</summary>
    public static string DefaultFor(string camera) =>
        $"{string.Concat(Stem(Environment.MachineName).Take(LongestSharedStem))}-{BoardTag}-{camera}";

    /// <summary>
    /// A form of the name that is safe as one level of a topic. It depends on no other name, so it never changes.
    /// </summary>
    public static string Slug(string name) =>
        name.All(IsPlain) ? name.ToLowerInvariant() : $"{Stem(name)}-{Tag(name)}".TrimStart('-');

    private static bool IsPlain(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_';

    private static string Stem(string name) =>
        string.Concat(name.Take(LongestStem).Select(letter => IsPlain(letter) ? char.ToLowerInvariant(letter) : '_')).Trim('_');

    // FNV-1a folded to 24 bits. A cryptographic hash would load OpenSSL on devices that use no TLS.
    private static string Tag(string text)
    {
        uint hash = 2166136261;
        foreach (byte value in Encoding.UTF8.GetBytes(text))
            hash = (hash ^ value) * 16777619;
        return ((hash >> 24) ^ (hash & 0xffffff)).ToString("x6", CultureInfo.InvariantCulture);
    }

    private static string ReadOrEmpty(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim('\0', '\n');
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
