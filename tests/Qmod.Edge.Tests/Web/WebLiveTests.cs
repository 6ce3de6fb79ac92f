using System.Net;
using System.Net.Sockets;
using System.Text;
using Qmod.Service;
using Qmod.Service.Tests;

namespace Qmod.Edge.Tests;

public sealed class WebLiveTests : IDisposable
{
    private readonly WebBench web = new();

    public void Dispose() => web.Dispose();

    [Fact]
    public async Task NoNumberOfViewersOrIdleConnectionsKeepsTheOwnerFromDisarming()
    {
        await web.SignIn();
        string link = $"/look/main/stream.mjpg?token={await web.NewLookToken()}";
        web.Service.Cameras.Enqueue(new SceneCamera(ServiceBench.Quiet(100_000), _ => Thread.Sleep(50)));
        using ServiceHost host = web.Service.Start();
        HttpResponseMessage[] viewers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => web.Ask(link)));
        Assert.Equal(16, viewers.Count(viewer => viewer.IsSuccessStatusCode));
        TcpClient[] idle = [.. Enumerable.Range(0, 300).Select(_ => new TcpClient($"{IPAddress.Loopback}", web.Port))];

        Assert.Equal((200, false), (await web.Status("/api/arm", """{"armed":false}"""), web.Service.Status.Armed));

        // The streams have outlived the idle connections, and end whole when their token is withdrawn.
        await web.Status("/api/look-token", """{"wanted":false}""");
        HttpContent stream = viewers.First(viewer => viewer.IsSuccessStatusCode).Content;
        Assert.Equal("multipart/x-mixed-replace; boundary=frame", $"{stream.Headers.ContentType}");
        string[] parts = Encoding.Latin1.GetString(await stream.ReadAsByteArrayAsync(TestContext.Current.CancellationToken))
            .Split("--frame\r\n")[1..];
        Assert.NotEmpty(parts);
        Assert.All(parts.Select(part => part.Split("\r\n\r\n", 2)), part => Assert.Equal(
            ($"Content-Type: image/jpeg\r\nContent-Length: {part[1].Length - 2}", "\u00FF\u00D8", "\u00FF\u00D9\r\n"),
            (part[0], part[1][..2], part[1][^4..])));
        Array.ForEach(idle, each => each.Dispose());
    }

    [Theory]
    [InlineData("/api/arm", """{"armed":false,"seconds":1e999}""", "seconds must be")]
    [InlineData("/api/arm", """{"armed":false,"seconds":-1}""", "seconds must be")]
    [InlineData("/api/arm", """{"armed":false,"seconds":"soon"}""", "at seconds")]
    [InlineData("/api/arm", "null", "not understood")]
    [InlineData("/api/visits?day=2030-13-01", null, "day must be")]
    [InlineData("/api/visits?who=ghost", null, "who must be")]
    [InlineData("/api/visits?before=main:1e999", null, "before must be")]
    [InlineData("/api/visits/main/99999999999999999999", null, "a number")]
    public async Task AWrongValueIsRefusedWithTheReason(string path, string? body, string reason)
    {
        await web.SignIn();
        Assert.Equal(400, await web.Status(path, body));
        Assert.Contains(reason, await web.Text(path, body));
    }
}
