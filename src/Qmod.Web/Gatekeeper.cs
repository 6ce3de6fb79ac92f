using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Qmod.Web;

/// <summary>Decides who may use the page: someone with the printed link or, if there is one, with the password.</summary>
/// <param name="password">Null on loopback, where the link's token stands in for it.</param>
/// <param name="names">Further names by which the device is reached.</param>
public sealed class Gatekeeper(string? password, IReadOnlyList<string> names, TimeProvider clock)
{
    private static readonly TimeSpan BetweenGuesses = TimeSpan.FromSeconds(1);

    private readonly string session = NewSecret();
    private readonly Lock guessing = new();
    private long? failedAt;

    /// <summary>Null if a password is used.</summary>
    public string? Token { get; } = password is null ? NewSecret() : null;

    /// <summary>Refuses what another site makes a browser send, by a name that it points here or from its own page.</summary>
    public void CheckOrigin(HttpRequest request)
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

    public bool IsSignedIn(HttpRequest request) => AreEqual(request.Cookies[CookieName(request)], session);

    /// <summary>Gives the browser its cookie if the link's token is right.</summary>
    public bool TryToken(HttpContext context) => Token is not null && TryAdmit(context, context.Request.Query["token"], Token);

    public void SignIn(HttpContext context, string attempt)
    {
        lock (guessing)
        {
            if (failedAt is { } then && clock.GetElapsedTime(then) < BetweenGuesses)
                throw new WebProblem(HttpStatusCode.TooManyRequests, "Wait a second, and try again.");
            if (password is not null && TryAdmit(context, attempt, password))
                return;
            failedAt = clock.GetTimestamp();
            throw new WebProblem(HttpStatusCode.Unauthorized, "That is not the password.");
        }
    }

    private static string NewSecret() => RandomNumberGenerator.GetHexString(32, lowercase: true);

    private static bool AreEqual(string? given, string secret) => given is not null
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(secret));

    /// <summary>It holds the port, so that tunnels to two devices do not sign each other out.</summary>
    private static string CookieName(HttpRequest request) => $"qmod-{request.Host.Port}";

    private bool TryAdmit(HttpContext context, string? given, string secret)
    {
        if (!AreEqual(given, secret))
            return false;
        context.Response.Headers.SetCookie = $"{CookieName(context.Request)}={session}; Path=/; HttpOnly; SameSite=Strict";
        return true;
    }
}
