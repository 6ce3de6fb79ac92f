using System.Net;
using Qmod.Imaging;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Asks a URL that gives one JPEG for one after another.</summary>
internal sealed class SnapshotPoller : INetworkFeed
{
    /// <summary>Cheap cameras take a fifth of a second over a snapshot, and some restart if they are pressed harder.</summary>
    private const double UsualRate = 5;

    private const int MostBytes = 32 << 20;

    private readonly CameraSettings settings;
    private readonly Uri address;
    private readonly CameraTls tls;
    private readonly HttpClient client;
    private readonly JpegDecoder decoder;
    private byte[] body = new byte[1 << 16];
    private int length;
    private (int Length, int Hash) lastPicture;
    private (int Width, int Height)? size;
    private TimeSpan due;

    public SnapshotPoller(CameraSettings settings)
    {
        (this.settings, tls) = (settings, new CameraTls(settings));
        CameraUrl url = CameraUrl.Parse(settings);
        address = new Uri(url.Server.GetLeftPart(UriPartial.Authority) + url.Rest);
        decoder = new JpegDecoder(settings.Width ?? Math.Max(INetworkFeed.UsualWidth, settings.MinimumWidth));

        // The login is for this server alone, wherever it may redirect to.
        CredentialCache logins = [];
        foreach (string scheme in url.Credential is null ? [] : new[] { "Basic", "Digest" })
            logins.Add(url.Server, scheme, url.Credential!);
        client = new HttpClient(new SocketsHttpHandler
        {
            Credentials = logins,
            PreAuthenticate = true,
            SslOptions = tls.Options(),
        })
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };
    }

    public string Mode => $"{(size is var (width, height) ? $"{width}x{height} " : "")}snapshots, polled at {Rate:0.##} fps";

    public string? Advice { get; private set; }

    private double Rate => settings.FramesPerSecond ?? UsualRate;

    /// <summary>A request that fails is no fault, as busy cameras refuse some. Only a stall is.</summary>
    public TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        if (patience <= TimeSpan.Zero)
            return null;
        if (due - Camera.Now is { Ticks: > 0 } left)
            cancellation.WaitHandle.WaitOne(left);
        due = Camera.Now + TimeSpan.FromSeconds(1 / Rate);
        using CancellationTokenSource limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            return Fetch(limit.Token).GetAwaiter().GetResult() ? Camera.Now : null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException();
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            if (tls.Refusal is { } refusal)
                throw new CaptureException($"{settings.DisplayName}: {refusal}.", error);
            string cause = Redaction.Scrub(error.GetBaseException().Message.TrimEnd('.'), settings.Source);
            Advice = $"the last request failed ({Printable(cause)}), so check the camera's power and the network";
            return null;
        }
    }

    public bool TryDecode(out FrameView frame)
    {
        ReadOnlySpan<byte> picture = body.AsSpan(0, length);
        if (!decoder.TryDecode(picture, out frame) || FrameLimits.Objection(frame.Width, frame.Height) is not null
            || (size ??= (frame.Width, frame.Height)) != (frame.Width, frame.Height))
        {
            Advice = "the URL gives a single picture, which must be a whole JPEG, always of one size";
            return false;
        }

        // A camera may renew its snapshot less often than it is asked for it.
        HashCode hash = default;
        hash.AddBytes(picture);
        (int, int) identity = (length, hash.ToHashCode());
        frame = frame with { MayRepeat = identity == lastPicture };
        (lastPicture, Advice) = (identity, null);
        return true;
    }

    public void Dispose() => client.Dispose();

    private static string Printable(string text) => string.Concat(text.Where(letter => !char.IsControl(letter)));

    private async Task<bool> Fetch(CancellationToken cancellation)
    {
        using HttpRequestMessage request = new(HttpMethod.Get, address);
        request.Headers.CacheControl = new() { NoCache = true };
        using HttpResponseMessage reply = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (reply.StatusCode == HttpStatusCode.Unauthorized)
            throw new CaptureException($"{settings.DisplayName}: the camera answers 401; check the user and the password.");
        if (!reply.IsSuccessStatusCode)
        {
            Advice = $"the camera answers {(int)reply.StatusCode}, so check the address or lower camera.fps";
            return false;
        }

        await using Stream stream = await reply.Content.ReadAsStreamAsync(cancellation);
        for (length = 0; await stream.ReadAsync(body.AsMemory(length), cancellation) is > 0 and int count;)
        {
            length += count;
            if (length >= MostBytes || reply.Content.Headers.ContentLength >= MostBytes)
            {
                throw new CaptureException(
                    $"{settings.DisplayName}: a snapshot must be under {MostBytes >> 20} MB; choose a smaller one.");
            }

            if (length == body.Length)
                Array.Resize(ref body, 2 * length);
        }

        return true;
    }
}
