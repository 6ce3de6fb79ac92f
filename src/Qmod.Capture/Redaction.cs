using System.Text.RegularExpressions;

namespace Qmod.Capture;

/// <summary>Keeps what may be secret in a camera's URL out of everything that is printed, stored or sent.</summary>
/// <remarks>
/// Cameras take passwords and tokens before the host, in the path and in the query, and people do not escape them. So only
/// the scheme, the host and the port are shown.
/// </remarks>
internal static partial class Redaction
{
    private const string Stars = "***";

    /// <summary>A shorter part of a path is more often a number or a piece of a word in the message, such as 401.</summary>
    private const int ShortestToken = 4;

    /// <summary>Usual both in paths and in ffmpeg's messages, which would be unreadable without them.</summary>
    private static readonly string[] CommonWords = ["stream", "video", "audio", "media", "input", "image", "mjpeg", "h264"];

    public static string Of(string source) => Split(source) switch
    {
        null => source,
        (string scheme, _, "", _) => scheme + Stars,
        var (scheme, login, address, rest) =>
            scheme + (login.Length > 0 ? Stars + "@" : "") + address + (rest is "" or "/" ? rest : "/" + Stars),
    };

    /// <summary>Cleans what another program said about <paramref name="source"/>, or about a URL that it led to.</summary>
    public static string Scrub(string text, string source)
    {
        if (Split(source) is not var (_, login, _, rest))
            return text;

        // A program that splits the URL elsewhere prints pieces of the password, as a host name for example.
        string password = login[(login.IndexOf(':') + 1)..];
        IEnumerable<string> values = rest.Split('&', ';').Where(pair => pair.Contains('='))
            .Select(pair => pair[(pair.IndexOf('=') + 1)..]).Where(value => value.Length > 2);
        IEnumerable<string> tokens = rest.Split('/', '?', '&', ';', '#', '=').Append(rest.TrimStart('/'))
            .Where(token => token.Length >= ShortestToken && !CommonWords.Contains(token));
        string[] secrets = [login, password, .. password.Split('@', '/', '?', '#', ':'), .. values, .. tokens];
        string[] longestFirst =
        [
            .. secrets.Concat(secrets.Select(Uri.UnescapeDataString))
                .Where(secret => secret.Length > 0)
                .OrderByDescending(secret => secret.Length),
        ];
        string Clean(string part) => Url().Replace(
            longestFirst.Aggregate(part, (clean, secret) => clean.Replace(secret, Stars, StringComparison.Ordinal)),
            url => Of(url.Value));
        return string.Join(Of(source), text.Split(source).Select(Clean));
    }

    /// <returns>Null if it is no URL. The address is empty if it cannot be told from a secret.</returns>
    private static (string Scheme, string Login, string Address, string Tail)? Split(string source)
    {
        // A later "://" may be part of a password.
        int colon = source.IndexOf(':'), start = colon >= 0 && source.AsSpan(colon).StartsWith("://") ? colon + 3 : 0;
        bool mayBeUrl = source.Contains("://", StringComparison.Ordinal) || (!source.StartsWith('/') && source.Contains('@'));
        if (!mayBeUrl)
            return null;

        int host = Math.Max(start, source.LastIndexOf('@') + 1);
        string login = source[start..Math.Max(start, host - 1)];

        // Either the password has a slash, or the path has an @.
        if (login.AsSpan().ContainsAny("/?#"))
            return (source[..start], login, "", source[host..]);
        int tail = source.IndexOfAny(['/', '?', '=', '&', ';', '#'], host) is >= 0 and int mark ? mark : source.Length;
        return (source[..start], login, source[host..tail], source[tail..]);
    }

    [GeneratedRegex(@"[A-Za-z]{3,5}://\S*[^\s'"":;,.)]")]
    private static partial Regex Url();
}
