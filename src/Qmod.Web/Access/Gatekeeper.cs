using System.Buffers.Text;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Qmod.Web;

/// <summary>Decides who may use the page: someone with the printed link or, if there is one, with the password.</summary>
/// <param name="password">Null on loopback, where the link's token stands in for it.</param>
/// <param name="names">Further names by which the device is reached.</param>
public sealed class Gatekeeper(PasswordHash? password, IReadOnlyList<string> names, KeyRing keys, TimeProvider clock)
{
    private const int CookieSeconds = 90 * 86400;
    private static readonly TimeSpan BetweenGuesses = TimeSpan.FromSeconds(1);

    private readonly Lock guessing = new();
    private long? failedAt;
    private bool isChecking;

    /// <summary>Null if a password is used.</summary>
    public string? Token { get; } = password is null ? Secrets.New() : null;

    internal KeyRing Keys => keys;

    /// <summary>Refuses what another site makes a browser send, by a name that it points here or from its own page.</summary>
    internal void CheckOrigin(HttpRequest request)
    {
        string host = request.Host.Host.TrimEnd('.');
        bool isOurs = IPAddress.TryParse(host, out IPAddress? address)
            ? password is not null || IPAddress.IsLoopback(address)
            : names.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase);
        if (!isOurs)
            throw new WebProblem(HttpStatusCode.Forbidden, "The page is not served under this name. Add it with --host.");

        string? origin = request.Headers.Origin;
        bool isSameOrigin = origin is null
            ? HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method)
            : origin.Split("://") is ["http" or "https", string authority]
                && authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);

        // A picture in another page brings no origin, and the cookie goes to every port of a host.
        if (!isSameOrigin || (request.Path != "/" && request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"]))
            throw new WebProblem(HttpStatusCode.Forbidden, "Only qmod's own page may ask this.");
    }

    internal bool IsSignedIn(HttpRequest request) => Session(request) is not null;

    /// <summary>By the token in the link or, as camera clients send it, in the password of a basic login.</summary>
    internal bool MayLook(HttpRequest request) =>
        Secrets.AreEqual(request.Query["token"], keys.LookToken) || Secrets.AreEqual(BasicPassword(request), keys.LookToken);

    /// <summary>For the page itself: renews a browser's cookie, or gives it one if the link's token is right.</summary>
    internal bool Welcome(HttpContext context)
    {
        string? session =
            Session(context.Request) ?? (Secrets.AreEqual(context.Request.Query["token"], Token) ? keys.OpenSession() : null);
        if (session is not null)
            SetCookie(context, session, CookieSeconds);
        return session is not null;
    }

    /// <summary>One attempt is checked at a time, so that guessing is slow and takes at most one core.</summary>
    internal async Task SignIn(HttpContext context, string attempt)
    {
        lock (guessing)
        {
            if (isChecking || (failedAt is { } then && clock.GetElapsedTime(then) < BetweenGuesses))
                throw new WebProblem(HttpStatusCode.TooManyRequests, "Wait a second, and try again.");
            isChecking = true;
        }

        string? session = null;
        try
        {
            session = await OwnThread.Run(() => password?.Matches(attempt) == true ? keys.OpenSession() : null);
        }
        finally
        {
            lock (guessing)
                (isChecking, failedAt) = (false, session is null ? clock.GetTimestamp() : null);
        }

        if (session is null)
            throw new WebProblem(HttpStatusCode.Unauthorized, "That is not the password.");
        SetCookie(context, session, CookieSeconds);
    }

    internal void SignOut(HttpContext context)
    {
        SetCookie(context, "", seconds: 0);
        if (Session(context.Request) is { } session)
            keys.CloseSession(session);
    }

    private static string? BasicPassword(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ') is ["Basic", string login] && Base64.IsValid(login)
            ? Encoding.UTF8.GetString(Convert.FromBase64String(login)).Split(':')[^1]
            : null;

    /// <summary>Tunnels to two devices must not sign each other out, and plain HTTP may not replace a cookie of HTTPS.</summary>
    private static string CookieName(HttpRequest request) => $"qmod-{request.Scheme}-{request.Host.Port}";

    private static void SetCookie(HttpContext context, string session, int seconds) => context.Response.Headers.SetCookie =
        $"{CookieName(context.Request)}={session}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Strict"
        + (context.Request.IsHttps ? "; Secure" : "");

    private string? Session(HttpRequest request) =>
        request.Cookies[CookieName(request)] is { } cookie && keys.HasSession(cookie) ? cookie : null;
}
