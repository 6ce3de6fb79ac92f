using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Service.Tests;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Web;

namespace Qmod.Edge.Tests;

/// <summary>The page's server on loopback, before a running service. tests/web tries the page itself in a browser.</summary>
public sealed class WebTests : IDisposable
{
    private const string Settings = "# mine\n[service]\nsocket = 'qmod.sock'\n[storage]\ndirectory = 'store'\n";

    private readonly ServiceBench bench = new();
    private readonly SteppedClock clock = new();
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private WebServer? server;

    private string ConfigFile => bench.Scratch["qmod.toml"];

    private string Origin => $"http://127.0.0.1:{server!.Port}";

    public void Dispose()
    {
        client.Dispose();
        server?.Dispose();
        bench.Dispose();
    }

    [Fact]
    public async Task NothingOfTheDeviceIsShownWithoutTheToken()
    {
        string token = Serve().Token!;
        foreach (string path in (string[])["/", "/?token=0", "/api/status", "/api/live.jpg", "/api/events", "/events/1/best.jpg"])
            Assert.Equal(HttpStatusCode.Unauthorized, (await Ask(path)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await Ask("/api/sign-in", """{"password":""}""")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await Ask($"/?token={token}")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await Ask("/api/events")).StatusCode);
    }

    [Theory]
    [InlineData("Host", "elsewhere.example")]
    [InlineData("Host", "192.0.2.1")]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Origin", null)]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task AnotherSiteCannotDisarm(string header, string? value)
    {
        await SignIn();
        using ServiceHost host = bench.Start();

        Assert.Equal(HttpStatusCode.Forbidden, (await Ask("/api/arm", """{"armed":false}""", (header, value))).StatusCode);
        Assert.True(bench.Status.Armed);
        await Ask("/api/arm", """{"armed":false}""");
        Assert.False(bench.Status.Armed);
    }

    [Fact]
    public async Task APasswordCannotBeGuessedQuickly()
    {
        Assert.Null(Serve("right one").Token);
        async Task<int> Try(string word) => (int)(await Ask("/api/sign-in", $$"""{"password":"{{word}}"}""")).StatusCode;

        Assert.Equal((401, 429), (await Try("wrong"), await Try("right one")));
        clock.Pass(TimeSpan.FromSeconds(1));
        Assert.Equal((204, HttpStatusCode.OK), (await Try("right one"), (await Ask("/api/events")).StatusCode));
    }

    [Fact]
    public async Task OnlyAnEventsOwnFilesAreSentAndAVideoInRanges()
    {
        await SignIn();
        Store(1);
        string folder = EventLayout.Folder(bench.Scratch["store"], 1);
        File.WriteAllText(Path.Combine(folder, "video.mp4"), "0123456789");
        File.WriteAllText(Path.Combine(folder, "notes.jpg"), "private");
        File.CreateSymbolicLink(Path.Combine(folder, "best.jpg"), ConfigFile);

        foreach (string name in (string[])["best.jpg", "notes.jpg", "..%2F..%2F..%2Fqmod.toml", "%2e%2e/%2e%2e/qmod.toml", "%00"])
            Assert.InRange((int)(await Ask($"/events/1/{name}")).StatusCode, 400, 404);
        foreach ((string range, string bytes) in new[] { ("2-4", "234"), ("8-", "89"), ("-3", "789"), ("10-", "") })
            Assert.Equal(bytes, await Text(Ask("/events/1/video.mp4", header: ("Range", $"bytes={range}"))));
    }

    [Fact]
    public async Task EventsComeInPagesFromTheNewestAndCanBeFiltered()
    {
        await SignIn();
        for (int sequence = 1; sequence <= 70; sequence++)
            Store(sequence);
        File.WriteAllText(Path.Combine(EventLayout.Folder(bench.Scratch["store"], 70), "event.json"), "{");
        async Task<long[]> Find(string query) => [.. JsonNode.Parse(await Text(Ask($"/api/events?{query}")))!["events"]!
            .AsArray().Select(it => (long)it!["sequence"]!)];

        Assert.Equal(Enumerable.Range(10, 60).Reverse().Select(number => (long)number), await Find(""));
        Assert.Equal((long[])[9, 6, 3], await Find("before=10&zone=0"));
        Assert.Equal((long[])[2], await Find($"day={DateTimeOffset.UnixEpoch.AddDays(2).ToLocalTime():yyyy-MM-dd}"));
        Assert.Empty(await Find("kind=camera"));
    }

    [Fact]
    public async Task SavedZonesAreCheckedWrittenAndInUse()
    {
        await SignIn();
        using ServiceHost host = bench.Start(() => ConfigurationLoader.Load(ConfigFile) with { Listeners = [bench] });
        string revision = (string)JsonNode.Parse(await Text(Ask("/api/areas")))!["revision"]!;
        Task<string> Save(string polygon) => Text(Ask("/api/areas", $$"""
            {"revision":"{{revision}}","areas":{"zones":[{"name":"a\"b","polygon":{{polygon}} }],"ignored":[]} }
            """));

        Assert.Contains("encloses nothing", await Save("[[0,0],[1,1],[0.5,0.5]]"));
        Assert.Equal(Settings, File.ReadAllText(ConfigFile));
        Assert.Contains("and reloaded", await Save("[[0,0],[1,1],[0,1]]"));
        Assert.StartsWith(Settings, File.ReadAllText(ConfigFile));
        Assert.Equal(["a\"b"], bench.Control!.Zones);
        Assert.Contains("changed meanwhile", await Save("[[0,0],[1,1],[0,1]]"));
    }

    private static async Task<string> Text(Task<HttpResponseMessage> response) =>
        await (await response).Content.ReadAsStringAsync();

    private Gatekeeper Serve(string? password = null)
    {
        File.WriteAllText(ConfigFile, Settings);
        Gatekeeper gatekeeper = new(password, [], clock);
        Site site = new(new Device(new ControlClient(bench.Configuration.Socket!), ConfigFile), gatekeeper);
        server = new WebServer(new IPEndPoint(IPAddress.Loopback, 0), site.Answer);
        return gatekeeper;
    }

    private Task<HttpResponseMessage> SignIn() => Ask($"/?token={Serve().Token}");

    private Task<HttpResponseMessage> Ask(string path, string? body = null, (string Name, string? Value)? header = null)
    {
        HttpRequestMessage request = new(body is null ? HttpMethod.Get : HttpMethod.Post, Origin + path)
        {
            Content = body is null ? null : new StringContent(body, new MediaTypeHeaderValue("application/json")),
        };
        if (header?.Name != "Origin")
            request.Headers.Add("Origin", header is ("Host", string host) ? $"http://{host}" : Origin);
        if (header is (string name, string value))
            request.Headers.TryAddWithoutValidation(name, value);
        return client.SendAsync(request);
    }

    private void Store(long sequence)
    {
        EventRecord record = new()
        {
            Sequence = sequence,
            Time = DateTimeOffset.UnixEpoch.AddDays(sequence),
            Zones = [$"{sequence % 3}"],
            Files = new EventFiles { Best = EventLayout.Best, Video = EventLayout.Video },
        };
        string folder = Directory.CreateDirectory(EventLayout.Folder(bench.Scratch["store"], sequence)).FullName;
        File.WriteAllText(Path.Combine(folder, EventLayout.Record), record.ToJson());
    }
}
