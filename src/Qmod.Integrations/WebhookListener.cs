using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Posts each event, zone entry and fault to one address, in order.</summary>
internal sealed class WebhookListener(WebhookSettings settings, IServiceControl service) : IServiceListener
{
    private static readonly TimeSpan[] Pauses = [TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(2)];

    private readonly Trouble trouble = new(service);

    public string? Problem => trouble.Standing;

    public void Hear(Notice notice) => Deliver(Notification.Of(settings.Device, notice) with
    {
        Picture =
            settings.SendPicture && notice is EventNotice { Picture.IsEmpty: false } start ? start.Picture.ToArray() : null,
    });

    public void Configure(IListenerSettings wanted)
    {
        (WebhookSettings before, settings) = (settings, (WebhookSettings)wanted);
        if (before.Url.Reveal() != settings.Url.Reveal() || !before.Headers.Reveal().SequenceEqual(settings.Headers.Reveal()))
            trouble.Forget();
    }

    public void Dispose()
    {
    }

    private void Deliver(Notification notification)
    {
        string body = notification.ToJson();
        Refusal? refusal = Post(body);
        // A receiver that is known to be down gets one try each, or the queue would only grow.
        foreach (TimeSpan pause in trouble.Standing is not null ? [] : Pauses)
        {
            if (refusal is not { MayPass: true })
                break;
            Task.Delay(pause, service.Clock).Wait();
            refusal = Post(body);
        }

        trouble.Report($"Webhook at {settings.Url.Reveal().Authority}", refusal?.Problem);
        if (refusal is not null)
            service.CountDropped(settings.Name, 1, "they could not be delivered");
    }

    private Refusal? Post(string body)
    {
        try
        {
            // Posts are rare, so each gets a fresh connection, a fresh address look-up and the current CA file.
            using HttpClient client = new(CreateHandler()) { Timeout = settings.Timeout };
            using HttpRequestMessage request = new(HttpMethod.Post, settings.Url.Reveal());
            request.Content = new StringContent(body, Encoding.UTF8, "application/json");
            foreach ((string name, string value) in settings.Headers.Reveal())
                request.Headers.TryAddWithoutValidation(name, value);
            using HttpResponseMessage response =
                client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead).GetAwaiter().GetResult();
            bool busy = response.StatusCode is >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests;
            return response.IsSuccessStatusCode
                ? null
                : new Refusal($"answered {(int)response.StatusCode}. Check webhook.url and webhook.headers.", busy);
        }
        catch (OperationCanceledException)
        {
            return new Refusal(
                $"no answer in {settings.Timeout.TotalSeconds} s. Check the receiver, or raise webhook.timeout.", MayPass: true);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.InvalidResponse)
        {
            // The exception quotes the answer, which may echo the secret path.
            return new Refusal("the answer is not HTTP. Check the scheme and port in webhook.url.", MayPass: false);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError is HttpRequestError.SecureConnectionError)
        {
            return new Refusal(
                $"TLS failed: {Trouble.Cause(exception)} Check webhook.ca_file and this device's clock.", MayPass: true);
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
        if (settings.CaFile is { } path)
        {
            policy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.AddRange(Certificates.ReadAuthorities(path));
        }

        // A redirect would carry the headers to a host that the user never named.
        return new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !settings.Url.Reveal().IsLoopback,
            SslOptions = { CertificateChainPolicy = policy },
        };
    }

    private sealed record Refusal(string Problem, bool MayPass);
}
