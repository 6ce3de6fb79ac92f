using System.Net;

namespace Qmod.Capture;

/// <summary>A camera's URL, parted as ffmpeg parts it: the login runs to the last @ before the path.</summary>
/// <param name="Login">As written, with its @; empty if there is none.</param>
/// <param name="Rest">The path and the query, as written.</param>
internal readonly record struct CameraUrl(string Login, Uri Server, string Rest)
{
    public NetworkCredential? Credential => Login.Length > 0 && Login[..^1].Split(':', 2) is var parts
        ? new NetworkCredential(Uri.UnescapeDataString(parts[0]), Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? ""))
        : null;

    public int TlsPort => Server.Port >= 0 ? Server.Port : Server.Scheme == "rtsps" ? 322 : 443;

    /// <exception cref="CaptureException">It has no usable host or port.</exception>
    public static CameraUrl Parse(CameraSettings settings)
    {
        string source = settings.Source;
        int start = source.IndexOf("://", StringComparison.Ordinal) + 3;
        int path = source.IndexOfAny(['/', '?', '#'], start) is >= 0 and int found ? found : source.Length;
        int host = Math.Max(start, source.LastIndexOf('@', path - 1) + 1);
        return Uri.TryCreate(source[..start] + source[host..path], UriKind.Absolute, out Uri? server)
            ? new CameraUrl(source[start..host], server, source[path..])
            : throw new CaptureException(
                $"{settings.DisplayName}: has no usable host and port; write /, ? and # in a password as %2F, %3F and %23.");
    }

    // The generated text would show the password.
    public override string ToString() => Server.ToString();
}
