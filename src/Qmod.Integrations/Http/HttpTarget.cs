using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Qmod.Integrations;

/// <summary>A web server that is sent to. The whole address is secret, as many services put their token in its path.</summary>
/// <param name="Section">The configuration's section, for advice.</param>
/// <param name="KeysToCheck">The keys to suspect when it refuses.</param>
public sealed record HttpTarget(
    string Section, string KeysToCheck, Secret<Uri> Url, Secret<Dictionary<string, string>> Headers, string? CaFile,
    TimeSpan Timeout)
{
    private const int LongestAnswer = 4096;

    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(10);

    public string Host => Url.Reveal().Authority;

    /// <param name="request">It is disposed of.</param>
    /// <param name="read">Given a good answer, if that is a small JSON object.</param>
    /// <returns>Null if it was delivered.</returns>
    internal Refusal? Send(HttpRequestMessage request, Attempt attempt, Action<JsonObject?>? read = null)
    {
        bool isConnected = false;
        try
        {
            // Requests are rare, so each gets a fresh connection, a fresh address look-up and the current CA file.
            using HttpRequestMessage owned = request;
            using HttpMessageInvoker client = new(CreateHandler(() => isConnected = true));
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(attempt.Cancellation);
            limit.CancelAfter(attempt.Patience);
            foreach ((string name, string value) in Headers.Reveal())
                request.Headers.TryAddWithoutValidation(name, value);
            return Exchange(client, request, read, limit.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            return isConnected
                ? new Refusal($"no answer in {attempt.Patience.TotalSeconds:0.#} s. Check the receiver.", Reach.Unanswered)
                : new Refusal("it cannot be reached. Check the network.", Reach.None);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.InvalidResponse)
        {
            // The exception quotes the answer, which may echo the secret path.
            return new Refusal($"the answer is not HTTP. Check the scheme and port in {Section}.url.", Reach.None);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.SecureConnectionError)
        {
            return new Refusal(
                $"TLS failed: {Trouble.Cause(exception)} Check {Section}.ca_file and this device's clock.", Reach.None);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or IOException or UnauthorizedAccessException or CryptographicException)
        {
            return new Refusal($"not delivered: {Trouble.Cause(exception)}", isConnected ? Reach.Refused : Reach.None);
        }
    }

    private static async Task<JsonObject?> ReadAnswer(HttpResponseMessage response, CancellationToken cancellation)
    {
        try
        {
            await response.Content.LoadIntoBufferAsync(LongestAnswer, cancellation);
            byte[] bytes = await response.Content.ReadAsByteArrayAsync(cancellation);
            return JsonNode.Parse(bytes, documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject;
        }
        catch (Exception exception) when (exception is HttpRequestException or JsonException or OperationCanceledException)
        {
            return null;
        }
    }

    private async Task<Refusal?> Exchange(
        HttpMessageInvoker client, HttpRequestMessage request, Action<JsonObject?>? read, CancellationToken cancellation)
    {
        using HttpResponseMessage response = await client.SendAsync(request, cancellation);
        if (response.IsSuccessStatusCode)
        {
            read?.Invoke(await ReadAnswer(response, cancellation));
            return null;
        }

        int code = (int)response.StatusCode;
        string remedy = code is 429 or >= 500 ? "It is busy or down" : $"Check {KeysToCheck}";
        return new Refusal($"answered {code}. {remedy}.", Reach.Refused)
        {
            Status = response.StatusCode,
            Wait = response.Headers.RetryAfter is { } named ? named.Delta ?? named.Date - response.Headers.Date : null,
            Answer = await ReadAnswer(response, cancellation),
        };
    }

    private SocketsHttpHandler CreateHandler(Action connected)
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
            ConnectTimeout = ConnectPatience,
            PlaintextStreamFilter = (context, _) =>
            {
                connected();
                return ValueTask.FromResult(context.PlaintextStream);
            },
            UseProxy = !Url.Reveal().IsLoopback,
            SslOptions = { CertificateChainPolicy = policy },
        };
    }
}
