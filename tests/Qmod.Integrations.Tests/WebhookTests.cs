using Qmod.Service;

namespace Qmod.Integrations.Tests;

public sealed class WebhookTests : IDisposable
{
    private readonly FakeService service = new();
    private readonly HttpReceiver server;
    private readonly int port;

    public WebhookTests() => server = new HttpReceiver(service.Folder, out port);

    public void Dispose()
    {
        server.Dispose();
        service.Dispose();
    }

    [Fact]
    public async Task PostsEventsAndFaultsAsJson()
    {
        using IServiceListener listener =
            Start($"http://me:p%40ss@127.0.0.1:{port}/hook?x=1", "headers = ['X-Key: a: b']\npicture = true");
        Task<Request[]> served = server.Serve(tls: false, "200 OK", "204 No Content", "200 OK", "200 OK");

        listener.Hear(FakeService.Notice(7, "Tür"));
        listener.Hear(FakeService.End(7) with { Best = new byte[] { 1, 2 } });
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true));
        listener.Hear(new ZoneNotice(FakeService.Notice(8).Record, null, "gate"));

        Request[] requests = await served;
        Assert.Equal(
            ["event_start", "event_end", "fault_start", "zone_enter"], requests.Select(request => (string?)request.Body["type"]));
        Assert.Equal("POST /hook?x=1 HTTP/1.1", requests[0].Head[0]);
        Assert.Contains("X-Key: a: b", requests[0].Head);
        Assert.Contains($"Authorization: Basic {Convert.ToBase64String("me:p@ss"u8)}", requests[0].Head);
        Assert.Equal(1, (int?)requests[0].Body["version"]);
        Assert.Equal("Tür", (string?)requests[0].Body["event"]!["zones"]![0]);
        Assert.Equal(FakeService.Picture, Convert.FromBase64String((string)requests[0].Body["picture"]!));
        Assert.Equal("AQI=", (string?)requests[1].Body["best_picture"]);
        Assert.Equal(("gate", 8), ((string?)requests[3].Body["zone"], (int?)requests[3].Body["event"]!["sequence"]));
        Assert.Equal("camera", (string?)requests[2].Body["fault"]!["kind"]);
        Assert.Empty(service.Logged);
    }

    [Fact]
    public async Task TriesAgainWhenTheReceiverIsBusy()
    {
        using IServiceListener listener = Start($"http://127.0.0.1:{port}/");
        Task<Request[]> served = server.Serve(tls: false, "503 Busy", "200 OK");

        listener.Hear(FakeService.Notice(7));

        Assert.Equal([7, 7], (await served).Select(request => (int)request.Body["event"]!["sequence"]!));
        Assert.Empty(service.Logged);
    }

    [Theory]
    [InlineData("404 Not Found", "answered 404")]
    [InlineData("307 Moved\r\nLocation: /elsewhere", "answered 307")]
    [InlineData("what is /token-abc", "not HTTP")]
    public async Task ARefusalIsLoggedOnceWithoutSecrets(string answer, string expected)
    {
        using IServiceListener listener =
            Start($"http://me:token-abc@127.0.0.1:{port}/token-abc", "headers = ['X-Key: token-abc']");
        Task served = server.Serve(tls: false, answer, answer, "200 OK");

        for (int sequence = 1; sequence <= 3; sequence++)
            listener.Hear(FakeService.Notice(sequence));

        await served;
        Assert.Collection(
            service.Logged.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => Assert.Contains(expected, line),
            line => Assert.Contains("working again", line));
        Assert.DoesNotContain("token-abc", service.Logged);
    }

    [Fact]
    public void ASilentReceiverTimesOut()
    {
        using IServiceListener listener = service.Start($"[webhook]\nurl = 'http://127.0.0.1:{port}/'\ntimeout = 0.1");

        listener.Hear(FakeService.Notice(1));

        Assert.Contains("no answer in 0.1 s", service.Logged);
        Assert.Equal((true, 1), (listener.Problem is not null, service.Dropped));
    }

    [Theory]
    [InlineData("ca_file = 'ca.pem'", 1)]
    [InlineData("", 0)]
    public async Task HttpsNeedsATrustedCertificate(string setting, int delivered)
    {
        Loopback.WriteCertificates(service.Folder);
        using IServiceListener listener = Start($"https://localhost:{port}/", setting);
        Task<Request[]> served = server.Serve(tls: true, [.. Enumerable.Repeat("200 OK", delivered == 1 ? 1 : 3)]);

        listener.Hear(FakeService.Notice(1));

        Assert.Equal(delivered, (await served).Length);
        Assert.Equal(delivered == 0, service.Logged.Contains("TLS failed", StringComparison.Ordinal));
    }

    private IServiceListener Start(string url, string more = "") =>
        service.Start($"[webhook]\nurl = '{url}'\ntimeout = 60\n{more}");
}
