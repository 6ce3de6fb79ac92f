using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Qmod.Integrations;

/// <param name="MayPass">Whether the same request could succeed later.</param>
/// <param name="Status">The answer, if there was one.</param>
internal sealed record Refusal(string Problem, bool MayPass, HttpStatusCode? Status = null);

/// <summary>A web server that is sent to. The whole address is secret, as many services put their token in its path.</summary>
/// <param name="Section">The configuration's section, for advice.</param>
/// <param name="KeysToCheck">The keys to suspect when it refuses.</param>
public sealed record HttpTarget(
    string Section, string KeysToCheck, Secret<Uri> Url, Secret<Dictionary<string, string>> Headers, string? CaFile,
    TimeSpan Timeout)
{
    private static readonly TimeSpan[] Pauses = [TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(2)];

    public string Host => Url.Reveal().Authority;

    public bool IsSameAs(HttpTarget other) =>
        Url.Reveal() == other.Url.Reveal() && Headers.Reveal().SequenceEqual(other.Headers.Reveal());

    /// <param name="isKnownToBeDown">Such a receiver gets one try each, or the queue would only grow.</param>
    /// <returns>Null if it was delivered.</returns>
    internal Refusal? Deliver(Func<HttpRequestMessage> makeRequest, bool isKnownToBeDown, TimeProvider clock)
    {
        Refusal? refusal = Send(makeRequest);
        foreach (TimeSpan pause in isKnownToBeDown ? [] : Pauses)
        {
            if (refusal is not { MayPass: true })
                break;
            Task.Delay(pause, clock).Wait();
            refusal = Send(makeRequest);
        }

        return refusal;
    }

    private Refusal? Send(Func<HttpRequestMessage> makeRequest)
    {
        try
        {
            // Requests are rare, so each gets a fresh connection, a fresh address look-up and the current CA file.
            using HttpClient client = new(CreateHandler()) { Timeout = Timeout };
            using HttpRequestMessage request = makeRequest();
            foreach ((string name, string value) in Headers.Reveal())
                request.Headers.TryAddWithoutValidation(name, value);
            using HttpResponseMessage response =
                client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead).GetAwaiter().GetResult();
            bool busy = response.StatusCode is >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests;
            return response.IsSuccessStatusCode
                ? null
                : new Refusal($"answered {(int)response.StatusCode}. Check {KeysToCheck}.", busy, response.StatusCode);
        }
        catch (OperationCanceledException)
        {
            return new Refusal(
                $"no answer in {Timeout.TotalSeconds} s. Check the receiver, or raise {Section}.timeout.", MayPass: true);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.InvalidResponse)
        {
            // The exception quotes the answer, which may echo the secret path.
            return new Refusal($"the answer is not HTTP. Check the scheme and port in {Section}.url.", MayPass: false);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.SecureConnectionError)
        {
            return new Refusal(
                $"TLS failed: {Trouble.Cause(exception)} Check {Section}.ca_file and this device's clock.", MayPass: true);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or IOException or UnauthorizedAccessException or CryptographicException)
        {
            return new Refusal($"not delivered: {Trouble.Cause(exception)}", MayPass: exception is HttpRequestException);
        }
    }

    private SocketsHttpHandler CreateHandler()
    {
        X509ChainPolicy? policy = null;
        if (CaFile is { } path)
        {
            policy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.AddRange(Certificates.ReadAuthorities(path));
        }

        // A redirect would carry the headers to a host that the user never named.
        return new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !Url.Reveal().IsLoopback,
            SslOptions = { CertificateChainPolicy = policy },
        };
    }
}
