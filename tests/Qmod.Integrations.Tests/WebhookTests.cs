using Qmod.Service;
using Qmod.Tests;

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

    [Theory]
    [InlineData("503 Busy", "answered 503")]
    [InlineData("404 Not Found", "answered 404")]
    [InlineData("307 Moved\r\nLocation: /elsewhere", "answered 307")]
    [InlineData("what is /token-abc", "not HTTP")]
    public async Task ARefusalIsLoggedOnceWithoutSecretsAndTheMessageIsRepeatedWithItsId(string answer, string expected)
    {
        using IServiceListener listener =
            Start($"http://me:token-abc@127.0.0.1:{port}/token-abc", "headers = ['X-Key: token-abc']");
        Task<Request[]> served = server.Serve(tls: false, answer, "200 OK", "200 OK");

        listener.Hear(FakeService.Notice(1));
        listener.Hear(FakeService.Notice(2));

        Request[] requests = await served;
        Assert.Equal([1, 1, 2], requests.Select(request => (int)request.Body["event"]!["sequence"]!));
        Assert.Equal(2, requests.Select(request => (string?)request.Body["id"]).Distinct().Count());
        Assert.Collection(
            service.Logged.Split('\n', StringSplitOptions.RemoveEmptyEntries),
            line => Assert.Contains(expected, line),
            line => Assert.Contains("working again", line));
        Assert.DoesNotContain("token-abc", service.Logged);
    }

    [Fact]
    public async Task AMessageThatTheReceiverRejectsHoldsUpNoOther()
    {
        using IServiceListener listener = Start($"http://127.0.0.1:{port}/");
        Task<Request[]> served = server.Serve(tls: false, "422 Unknown type", "200 OK");

        listener.Hear(FakeService.Visit(1, "person"));
        listener.Hear(FakeService.Notice(2));

        Assert.Equal(["visit_start", "event_start"], (await served).Select(request => (string?)request.Body["type"]));
        Assert.Equal((null, 1), (listener.Problem, service.Dropped));
    }

    [Fact]
    public async Task WhatASilentReceiverMissesGoesAfterARestartWithItsPicture()
    {
        using HttpReceiver silent = new(service.Folder, out int silentPort);
        string configuration = $"[webhook]\nurl = 'http://127.0.0.1:{silentPort}/'\ntimeout = 0.1\npicture = true";
        using (IServiceListener before = service.Start(configuration))
        {
            before.Hear(FakeService.Notice(1));
            Waiting.Until(() => before.Problem is not null);
            Assert.Equal((1, 0), (before.Waiting, service.Dropped));
        }

        using IServiceListener listener = Start($"http://127.0.0.1:{port}/", "picture = true");
        Request request = Assert.Single(await server.Serve(tls: false, "200 OK"));
        Assert.Equal(FakeService.Picture, Convert.FromBase64String((string)request.Body["picture"]!));
        Waiting.Until(() => Directory.GetFiles(service.PathOf("outbox/webhook")).Length == 0);
    }

    [Theory]
    [InlineData("ca_file = 'ca.pem'", 1)]
    [InlineData("", 0)]
    public async Task HttpsNeedsATrustedCertificate(string setting, int delivered)
    {
        Loopback.WriteCertificates(service.Folder);
        using IServiceListener listener = Start($"https://localhost:{port}/", setting);
        Task<Request[]> served = server.Serve(tls: true, "200 OK");

        listener.Hear(FakeService.Notice(1));

        Assert.Equal(delivered, (await served).Length);
        Waiting.Until(() => delivered == 0 ? listener.Problem?.Contains("TLS failed") == true : listener.Waiting == 0);
    }

    private IServiceListener Start(string url, string more = "") =>
        service.Start($"[webhook]\nurl = '{url}'\ntimeout = 60\n{more}");
}
