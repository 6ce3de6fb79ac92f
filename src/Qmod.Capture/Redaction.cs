namespace Qmod.Capture;

/// <summary>Keeps what may be secret in a camera's URL out of everything that is printed.</summary>
/// <remarks>
/// Cameras take passwords before the host, in the query and in the path, and people do not escape them. So only the
/// scheme, the host and a plain path are shown.
/// </remarks>
internal static class Redaction
{
    private const string Stars = "***";

    public static string Of(string source) => Split(source) is var (scheme, login, address, rest)
        ? scheme + (login.Length > 0 ? Stars + "@" : "") + address + (rest.Length > 0 ? Stars : "")
        : source;

    /// <summary>Cleans what another program said about <paramref name="source"/>.</summary>
    public static string Scrub(string text, string source)
    {
        if (Split(source) is not var (_, login, _, rest))
            return text;

        // A program that splits the URL elsewhere prints pieces of the password, as a host name for example.
        string password = login[(login.IndexOf(':') + 1)..];
        IEnumerable<string> values =
            rest.Split('&', ';').Select(pair => pair[(pair.IndexOf('=') + 1)..]).Where(value => value.Length > 2);
        string[] secrets = [login, password, rest, .. password.Split('@', '/', '?', '#', ':'), .. values];
        string[] longestFirst =
        [
            .. secrets.Concat(secrets.Select(Uri.UnescapeDataString))
                .Where(secret => secret.Length > 0)
                .OrderByDescending(secret => secret.Length),
        ];
        return string.Join(Of(source), text.Split(source).Select(
            part => longestFirst.Aggregate(part, (clean, secret) => clean.Replace(secret, Stars, StringComparison.Ordinal))));
    }

    private static (string Scheme, string Login, string Address, string Tail)? Split(string source)
    {
        // A later "://" may be part of a password.
        int colon = source.IndexOf(':'), start = colon >= 0 && source.AsSpan(colon).StartsWith("://") ? colon + 3 : 0;
        bool mayBeUrl = source.Contains("://", StringComparison.Ordinal) || (!source.StartsWith('/') && source.Contains('@'));
        if (!mayBeUrl)
            return null;

        int host = Math.Max(start, source.LastIndexOf('@') + 1);
        // An @ after "name=" may be inside a password in the query: then nothing after the scheme is safe to show.
        if (source.AsSpan(start, host - start) is var before && before.IndexOfAny('/', '?') is >= 0 and int path
            && before[path..].Contains('='))
        {
            return (source[..start], source[start..(host - 1)], "", source[host..]);
        }

        int tail = source.IndexOfAny(['?', '=', '&', ';', '#'], host) is >= 0 and int mark ? mark + 1 : source.Length;
        return (source[..start], source[start..Math.Max(start, host - 1)], source[host..tail], source[tail..]);
    }
}
