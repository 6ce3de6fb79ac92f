using System.Net;
using System.Text.Json.Nodes;
using Qmod.Configuration;
using Qmod.Edge.Commands.Inspection;
using Qmod.Service.Tests;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Web;

namespace Qmod.Edge.Tests;

/// <summary>The page's server on loopback, before a service. tests/web tries the page itself in browsers.</summary>
internal sealed class WebBench : IDisposable
{
    public const string Settings = "# mine\n[service]\nsocket = 'qmod.sock'\n[storage]\ndirectory = 'store'\n";

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private WebServer? server;

    public WebBench() => File.WriteAllText(ConfigFile, Settings);

    public ServiceBench Service { get; } = new();

    public SteppedClock Clock { get; } = new();

    public string ConfigFile => Service.Scratch["qmod.toml"];

    public string KeysFile => Service.Scratch["keys.json"];

    public string Store => Service.Scratch["store"];

    public int Port { get; private set; }

    public static EventRecord Event(long sequence) => new()
    {
        Sequence = sequence,
        Visit = sequence,
        Time = EventRecord.EarliestRealTime.AddHours(sequence),
        End = new EventEnd(EventRecord.EarliestRealTime.AddHours(sequence).AddSeconds(5), 0, 5, EndReason.Finished),
        Width = 100,
        Height = 100,
    };

    public void Dispose()
    {
        client.Dispose();
        server?.Dispose();
        Service.Dispose();
    }

    /// <summary>A second call restarts it on the same port.</summary>
    public Gatekeeper Serve(PasswordHash? password = null, TlsLayer? tls = null)
    {
        server?.Dispose();
        Gatekeeper gatekeeper = new(password, [], new KeyRing(KeysFile, password), Clock);
        Site site = new(() => [new BoardCamera(ConfigFile)], gatekeeper, EventExport.WriteZip);
        server = new WebServer(new IPEndPoint(IPAddress.Loopback, Port), site.Answer, tls);
        Port = server.Port;
        return gatekeeper;
    }

    public Task SignIn() => Ask($"/?token={Serve().Token}");

    public Task<HttpResponseMessage> Ask(string path, string? body = null, (string Name, string? Value)? header = null)
    {
        string origin = $"http://127.0.0.1:{Port}";
        HttpRequestMessage request = new(body is null ? HttpMethod.Get : HttpMethod.Post, origin + path)
        {
            Content = body is null ? null : new StringContent(body),
            Headers = { ConnectionClose = true },
        };
        if (header?.Name != "Origin")
            request.Headers.Add("Origin", header is ("Host", string host) ? $"http://{host}" : origin);
        if (header is (string name, string value))
            request.Headers.TryAddWithoutValidation(name, value);
        return client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public async Task<int> Status(string path, string? body = null, (string, string?)? header = null)
    {
        using HttpResponseMessage response = await Ask(path, body, header);
        return (int)response.StatusCode;
    }

    public async Task<string> Text(string path, string? body = null, (string, string?)? header = null) =>
        await (await Ask(path, body, header)).Content.ReadAsStringAsync();

    public async Task<JsonNode> Json(string path, string? body = null) => JsonNode.Parse(await Text(path, body))!;

    public async Task<string> NewLookToken() => (string)(await Json("/api/look-token", """{"wanted":true}"""))["token"]!;

    /// <returns>Its folder.</returns>
    public string Save(EventRecord record)
    {
        string folder = Directory.CreateDirectory(EventLayout.Folder(Store, record.Sequence)).FullName;
        File.WriteAllText(Path.Combine(folder, EventLayout.Record), record.ToJson());
        return folder;
    }
}
